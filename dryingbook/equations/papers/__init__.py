"""Each paper's numbered equations, transcribed in its own letters."""

from dryingbook.equations.papers import biomass, cubic, kinetics, recirculation, velocity

PAPERS = {
    module.paper.key: module.paper for module in (kinetics, cubic, velocity, biomass, recirculation)
}
