"""The notation shared by the whole book. A subject's own symbols stand in its module.

Products print their factors in the order of definition here.
"""

from dryingbook.symbolic import ANY, FRACTION, constant, symbol, unit

CELSIUS = (-100.0, 373.9)
HOUR = 3600.0

# Coefficients
h = symbol("heat_transfer_coefficient", "h", "W/(m² K)", "heat transfer coefficient", 30)
K_t = symbol("temperature_coefficient", "K_t", "kg/(m² s K)", "flux for each kelvin", 1.3e-5)
k_p = symbol("pressure_coefficient", "k_p", "kg/(m² s Pa)", "flux for each pascal", 1.8e-7)
K_u = symbol("falling_rate_coefficient", "K_u", "kg/(m² s)", "slope of the falling rate", 1.5e-4)
K_Y = symbol("humidity_coefficient", "K_Y", "kg/(m² s)", "flux for each unit of humidity", 0.03)
rho = symbol("density", r"\rho", "kg/m³", "density of moist air", 1.05)

# Amounts and sizes
m = symbol("mass", "m", "kg", "mass of the moist product", 8)
m_s = symbol("dry_mass", "m_s", "kg", "mass of dry matter", 2)
m_w = symbol("water_removed", "m_w", "kg", "mass of water evaporated", 5)
G = symbol("air_flow", "G", "kg/s", "flow of dry air", 1)
A = symbol("area", "A", "m²", "area of the drying surface", 2)
v = symbol("velocity", "v", "m/s", "air velocity over the product", 2)
l = symbol("length", "l", "m", "length of the wet surface along the flow", 0.1)
t = symbol("time", "t", "s", "time", 7200)

# Properties of air and water
c_a = constant("dry_air_heat_capacity", "c_a", "J/(kg K)", "heat capacity of dry air", 1006)
c_v = constant("vapour_heat_capacity", "c_v", "J/(kg K)", "heat capacity of vapour", 1860)
c_w = constant("water_heat_capacity", "c_w", "J/(kg K)", "heat capacity of liquid water", 4186)
c_i = constant("ice_heat_capacity", "c_i", "J/(kg K)", "heat capacity of ice", 2100)
L_0 = constant("latent_heat_at_zero", "L_0", "J/kg", "heat of evaporation at 0 °C", 2.501e6)
L_f = constant("heat_of_melting", "L_f", "J/kg", "heat of melting of ice", 333.4e3)
L_v = symbol("latent_heat", "L_v", "J/kg", "latent heat of evaporation", 2.42e6)
epsilon = constant("molar_mass_ratio", r"\epsilon", "", "molar mass of water over air's", 0.621945)
R = constant("gas_constant", "R", "J/(mol K)", "molar gas constant", 8.314462618)
R_a = constant("dry_air_gas_constant", "R_a", "J/(kg K)", "gas constant of dry air", 287.042)

# The air
T = symbol("temperature", "T", "°C", "air temperature (dry bulb)", 60, CELSIUS)
T_s = symbol("surface_temperature", "T_s", "°C", "temperature of the surface", 35, CELSIUS)
T_wb = symbol("wet_bulb", r"T_\mathrm{wb}", "°C", "wet-bulb temperature", 32, CELSIUS)
T_K = symbol("absolute_temperature", "T_K", "K", "absolute temperature", 333, (173.15, 647.05))
T_0 = constant("zero_celsius", "T_0", "K", "0 °C in kelvin", 273.15)
Delta_T = symbol("temperature_difference", r"\Delta T", "K", "temperature difference", 25, ANY)
P = symbol("pressure", "P", "Pa", "total pressure", 101325)
p_s = symbol("saturation_pressure", "p_s", "Pa", "saturation pressure of water", 5600)
p_v = symbol("vapour_pressure", "p_v", "Pa", "partial pressure of the vapour", 2400)
phi = symbol("relative_humidity", r"\varphi", "", "relative humidity", 0.3, FRACTION)
Y_s = symbol("saturation_humidity", "Y_s", "kg/kg", "humidity ratio at the wet surface", 0.036)
Y = symbol("humidity_ratio", "Y", "kg/kg", "humidity ratio: vapour over dry air", 0.015)
Y_in = symbol("inlet_humidity", r"Y_\mathrm{in}", "kg/kg", "humidity ratio going in", 0.012)
Y_out = symbol("outlet_humidity", r"Y_\mathrm{out}", "kg/kg", "humidity ratio coming out", 0.02)
H = symbol("enthalpy", "H", "J/kg", "enthalpy of moist air, for each kg of dry air", 1e5, ANY)

# The product
X = symbol("moisture", "X", "kg/kg", "moisture, dry basis", 1.2)
X_0 = symbol("initial_moisture", "X_0", "kg/kg", "moisture at the start", 5)
X_c = symbol("critical_moisture", "X_c", "kg/kg", "critical moisture", 2.5)
X_f = symbol("final_moisture", "X_f", "kg/kg", "moisture at the end", 0.25)
X_e = symbol("equilibrium_moisture", "X_e", "kg/kg", "equilibrium moisture", 0.1)
w = symbol("wet_basis", "w", "", "moisture, wet basis", 0.8, FRACTION)
a_w = symbol("water_activity", "a_w", "", "water activity", 0.5, FRACTION)

# Rates
N = symbol("flux", "N", "kg/(m² s)", "drying rate: water leaving each m²", 3e-4, ANY)
N_c = symbol("constant_flux", "N_c", "kg/(m² s)", "drying rate of the constant period", 3.6e-4)
Q_dot = symbol("heat_flow", r"\dot{Q}", "W", "heat flow", 1500, ANY)

# Units that empirical formulas are written in
mmHg = unit("mmHg", 133.322387415)
hourly_flux = unit("kg/(m² h)", 1 / HOUR)
hourly_coefficient = unit("kg/(m² h mmHg)", 1 / HOUR / mmHg.typical)
