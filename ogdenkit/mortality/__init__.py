"""Where bases come from: read a table, fit and project national data, or graduate an experience."""

from ..core.improvement import Improvement
from .basis_file import save_basis
from .checks import actual_to_expected, crossings
from .cmi_formulae import cmi_formula, rebuild_cmi
from .experience import Experience, read_experience
from .fitting import Fit, compare_fits, fit
from .gompertz_makeham import GM
from .graduation import Graduation, graduate, search_orders
from .projection import Projection, project, projected_basis
from .simulated import example_experience
from .uncertainty import Bootstrap, back_test, bootstrap
from .user_tables import both_sexes, read_basis, read_improvement

__all__ = [
    "GM",
    "Bootstrap",
    "Experience",
    "Fit",
    "Graduation",
    "Improvement",
    "Projection",
    "actual_to_expected",
    "back_test",
    "bootstrap",
    "both_sexes",
    "cmi_formula",
    "compare_fits",
    "crossings",
    "example_experience",
    "fit",
    "graduate",
    "project",
    "projected_basis",
    "read_basis",
    "read_experience",
    "read_improvement",
    "rebuild_cmi",
    "save_basis",
    "search_orders",
]
