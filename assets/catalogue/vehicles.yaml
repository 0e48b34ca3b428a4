# Vehicles that every scenario can use. Unless it says otherwise, figures are assumed, typical of their kind.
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
  coach: {like: metro-trailer, style: coach, colour: "#2f5d46", length: 18 m, bogie_spacing: 12.5 m, height: 3.8 m}
  # The Manchester benchmark's coach. Its masses and its vertical springs and dampers are published, and its size gives
  # the published inertia in pitch.
  manchester-coach: {like: coach, length: 27 m, height: 4.1 m, centre_of_mass: 1.8 m, mass: 44.482 t,
                     bogie_share: 28.061 %, wheelset_mass: 1813 kg, bogie_spacing: 19 m, axle_spacing: 2.56 m,
                     wheel_diameter: 920 mm, spring_rate: 860 kN/m, damping: 0.1705, primary_rate: 1220 kN/m,
                     primary_damping: 4 kN s/m}
  electric-locomotive:
    style: electric
    colour: "#2f6b4f"
    length: 13 m
    height: 3.8 m
    floor: 1.25 m
    mass: 70 t
    bogie_spacing: 7 m
    axle_spacing: 2.6 m
    spring_rate: 2.5 MN/m
    wheel_diameter: 1100 mm
    tractive_effort: 150 kN
    power: 1100 kW
    davis_a: 1200 N
    davis_c: 4 N s²/m²
    service_brake: 0.7 m/s²
    emergency_brake: 0.9 m/s²
  steam-locomotive:
    like: electric-locomotive
    style: steam
    colour: "#24483a"
    length: 11.5 m
    height: 4 m
    floor: 1.4 m
    mass: 60 t
    bogie_spacing: 5.6 m
    axle_spacing: 1.9 m
    wheel_diameter: 1250 mm
    tractive_effort: 90 kN
    power: 600 kW
  tender-engine: {like: steam-locomotive, style: tender-engine}

  # Models have coarse wheels, for their sharp curves. These are patterns for them, still at full size.
  # More damping would need a shorter step.
  pattern-locomotive: {like: electric-locomotive, length: 10 m, bogie_spacing: 4.6 m, axle_spacing: 2 m,
                       wheel_diameter: 1040 mm, wheel_width: 240 mm, flange_height: 90 mm, flange_thickness: 65 mm,
                       back_clearance: 95 mm, swivel_limit: 30 deg, spring_rate: 1.1 MN/m, coupler_rate: 1.5 MN/m,
                       damping: 0.2}
  pattern-coach: {like: coach, length: 16 m, bogie_spacing: 10.5 m, wheel_width: 240 mm, flange_height: 90 mm,
                  flange_thickness: 65 mm, back_clearance: 95 mm, swivel_limit: 30 deg, spring_rate: 450 kN/m,
                  coupler_rate: 600 kN/m, damping: 0.2}
  pattern-wagon: {like: wagon, wheel_width: 240 mm, flange_height: 90 mm, flange_thickness: 60 mm,
                  back_clearance: 100 mm, swivel_limit: 30 deg, spring_rate: 200 kN/m, coupler_rate: 300 kN/m,
                  damping: 0.2}
  h0-locomotive: {like: pattern-locomotive, scale: H0, mass: 300 g}
  h0-coach: {like: pattern-coach, scale: H0, mass: 110 g}
  h0-wagon: {like: pattern-wagon, scale: H0, mass: 60 g}
  n-locomotive: {like: pattern-locomotive, scale: N, mass: 70 g}
  n-coach: {like: pattern-coach, scale: N, mass: 25 g}
  n-wagon: {like: pattern-wagon, scale: N, mass: 12 g}
