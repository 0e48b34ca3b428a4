# Vehicles that every scenario can use. All figures are assumed, typical of their kind.
# What is not given here is the default: see `lineside parts vehicle`.
format: 1
vehicles:
  metro-car: {}
  metro-trailer: {like: metro-car, mass: 26 t, tractive_effort: 0 N, rotating_mass: 4 %, davis_c: 0.6 N s²/m²}
  wagon:
    style: wagon
    colour: "#7a4a2e"
    length: 8 m
    width: 2.6 m
    height: 3.2 m
    floor: 1.1 m
    mass: 10 t
    axles: 1
    bogie_spacing: 4 m
    spring_rate: 900 kN/m
    wheel_diameter: 1000 mm
    tractive_effort: 0 N
    rotating_mass: 5 %
    davis_a: 150 N
    davis_b: 3 N s/m
    davis_c: 0.6 N s²/m²
    service_brake: 0.6 m/s²
    emergency_brake: 0.8 m/s²
