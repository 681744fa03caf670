"""What the user says: frozen, validated models, one for each table of a scenario file."""

from naadsm.scenario.costs import Prices
from naadsm.scenario.destruction import Destruction, DestructionRing
from naadsm.scenario.detection import Detection
from naadsm.scenario.disease import Disease
from naadsm.scenario.distributions import (
    Bernoulli,
    Beta,
    BetaPert,
    Binomial,
    DiscreteUniform,
    Distribution,
    Exponential,
    Fixed,
    Gamma,
    Gaussian,
    Histogram,
    Hypergeometric,
    InverseGaussian,
    Logistic,
    LogLogistic,
    Lognormal,
    NegativeBinomial,
    Pareto,
    Pearson5,
    Piecewise,
    Poisson,
    Triangular,
    Uniform,
    Weibull,
)
from naadsm.scenario.index_cases import Area, IndexCases
from naadsm.scenario.scenario import Scenario
from naadsm.scenario.settings import AdsmOutput, RunSettings
from naadsm.scenario.spread import Airborne, DirectContact, IndirectContact, Spread
from naadsm.scenario.tracing import ContactTracing, Exams, Testing, Tracing
from naadsm.scenario.triggers import StartTrigger, StopTrigger
from naadsm.scenario.vaccination import Vaccination, VaccinationRing
from naadsm.scenario.zones import Zone, ZoneFoci

__all__ = [
    "AdsmOutput",
    "Airborne",
    "Area",
    "Bernoulli",
    "Beta",
    "BetaPert",
    "Binomial",
    "ContactTracing",
    "Destruction",
    "DestructionRing",
    "Detection",
    "DirectContact",
    "DiscreteUniform",
    "Disease",
    "Distribution",
    "Exams",
    "Exponential",
    "Fixed",
    "Gamma",
    "Gaussian",
    "Histogram",
    "Hypergeometric",
    "IndexCases",
    "IndirectContact",
    "InverseGaussian",
    "LogLogistic",
    "Logistic",
    "Lognormal",
    "NegativeBinomial",
    "Pareto",
    "Pearson5",
    "Piecewise",
    "Poisson",
    "Prices",
    "RunSettings",
    "Scenario",
    "Spread",
    "StartTrigger",
    "StopTrigger",
    "Testing",
    "Tracing",
    "Triangular",
    "Uniform",
    "Vaccination",
    "VaccinationRing",
    "Weibull",
    "Zone",
    "ZoneFoci",
]
