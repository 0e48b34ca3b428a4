format: 1
title: The light-beam speed trap (1929)
about: >-
  Figs. 6 and 6a. Knives K and L stand raised before a sharp curve. A flange at J starts two thermal timers,
  which drop them a few seconds later: a train that arrives sooner is going too fast, and is stopped.
include: [light-1929]

simulation:
  duration: 10 min
  until: [{when: train stopped}, {when: train clears curve_end}, {when: train derailed, after: 3 s}]

tracks:
  line:
    segments: [{straight: 520 m}, {arc: 60 m, radius: 80 m}, {straight: 3 km}]

trains:
  train: {vehicles: [tender-engine], at: 30 m, speed: 45 km/h, driver: ignore}

devices:
  J: {type: light-detector, at: 50 m}
  K: {type: knife, label: knife K, at: 105 m, height: 130 mm}
  L: {type: knife, label: knife L, at: 140 m, height: 130 mm}
  K_timer: {type: light-timer, lamp_at: 105 m}
  L_timer: {type: light-timer, make_gap: 7 mm, break_gap: 10 mm, lamp_at: 140 m}
  curve_start: {type: casing, at: 520 m, offset: -2.5 m, height: 1 m, length: 0.1 m, width: 0.1 m, thickness: 1.6 m}
  curve_end: {type: casing, at: 580 m, offset: -2.5 m, height: 1 m, length: 0.1 m, width: 0.1 m, thickness: 1.6 m}
  stop: {type: light-train-stop, train: train, at: 0.6 m, height: 90 mm}

wires:
  loop: [J.loop_a, J.loop_b]
  plus: [J.plus, J.box.relay.com1, J.box.relay.com2, K_timer.plus, L_timer.plus]
  minus: [J.minus, K_timer.minus, L_timer.minus, K.b, L.b]
  K_pulse: [J.box.relay.nc1, K_timer.start]
  L_pulse: [J.box.relay.nc2, L_timer.start]
  K_drop: [K_timer.knife, K.a]
  L_drop: [L_timer.knife, L.a]

report: [K_timer.strip_11.delay, L_timer.strip_11.delay, K.reach, L.reach, train.stopping_distance]

scenery:
  poles: {type: poles, length: 500 m}

show:
  cameras:
    approach: {look_at: train, distance: 30 m, bearing: -140 deg, elevation: 14 deg, ahead: 8 m}
    J: {look_at: J.beam, close_up: true, distance: 2.8 m, bearing: -50 deg, elevation: 22 deg, lens: 22 deg, height: 0.12 m}
    K: {look_at: K, close_up: true, distance: 2.6 m, bearing: -48 deg, elevation: 20 deg, lens: 17 deg, height: -70 mm}
    L: {look_at: L, close_up: true, distance: 2.6 m, bearing: -48 deg, elevation: 20 deg, lens: 17 deg, height: -70 mm}
  scopes:
    - {title: Bending of strip K, traces: {K_timer.strip_11.travel: ""}, whole_run: true}
    - {title: Light on the engine's cell, traces: {stop.beam.light: ""}}
    - {title: Speed, traces: {train.speed: ""}, whole_run: true}
  controls: {train.speed: Speed, K_timer.make_gap: Gap of K's timer, stop.cab.reset press: Reset the brake}
  captions:
    - {sheets: [K_timer, L_timer], text: "A sharp curve lies ahead. Two knives stand raised before it."}
    - {when: K_timer.relay_17 picked-up, text: "A flange cuts beam J. Relay 17 latches, and starts to heat a bimetal strip."}
    - {when: K falling, camera: K, text: "The strip has bent as far as contact 19, and knife K drops."}
    - {when: [K falling, train passes K], text: "The engine has taken long enough, and its beam passes over K."}
    - {when: L falling, camera: L, text: "The second strip has further to bend. Now knife L drops."}
    - {when: K rising, camera: K, text: "Contact 15 has cut the heater. The strip has cooled, and K rises again."}
    - {when: L rising, camera: approach, text: "L rises in its turn, and the trap is set for the next train."}
    - {when: [L falling, train clears L], camera: approach, text: The engine runs on towards the curve.}
    - {when: stop.beam blocked, text: "The knife is up as the engine arrives, and cuts its beam."}
    - {when: train tripped, camera: follow, text: The brakes go on.}
    - {when: train derailed, camera: follow, text: "With nothing to slow it, the engine overturns on the curve."}

cases:
  slow:
    about: At 45 km/h both knives have dropped in time, and the engine takes the curve.
    expect:
      - {name: the train is not tripped, tag: service, never: train tripped}
      - {name: it rounds the curve, tag: service, event: train clears curve_end}
      - {name: K is up until the train reaches J, tag: safety, always: K rising, before: train passes J}
      - {name: so is L, tag: safety, always: L rising, before: train passes J}
      - {name: K is up again for the next train, tag: safety, always: K rising, since: train passes curve_start}
      - {name: L is up again too, tag: safety, always: L rising, since: train passes curve_start}

  fast:
    about: At 90 km/h the engine reaches K before it has dropped, and stops short of the curve.
    set: {train.speed: 90 km/h}
    expect:
      - {name: the train is tripped at K, tag: safety, event: train tripped, before: train passes L}
      - {name: it stops, tag: safety, event: train stopped}
      - &short {name: it stays off the curve, tag: safety, never: train between curve_start and curve_end}
      - {name: it runs until it reaches K, tag: service, never: train tripped, before: train passes K}

  between:
    about: At 57 km/h it is slow enough for K, but not for L.
    set: {train.speed: 57 km/h}
    expect:
      - {name: the train passes K, tag: service, never: train tripped, before: train passes L}
      - {name: it is tripped at L, tag: safety, order: [train tripped, train stopped]}
      - *short

  unprotected:
    about: What the trap is for. With the engine's cell bridged, it meets the curve at 90 km/h.
    set: {train.speed: 90 km/h}
    faults: [stop.beam:short]
    expect:
      - {name: the engine overturns, tag: service, event: train derailed}

  warm-strip:
    about: The design's own limit. Strips still warm from the last train act early, and pass one at 70 km/h.
    set:
      train.speed: 70 km/h
      K_timer.strip_11.start_temperature: 40 °C
      L_timer.strip_11.start_temperature: 55 °C
    expect:
      - {name: both knives drop too soon, tag: service, order: [K falling, L falling, train passes L]}
      - {name: the train is not tripped, tag: service, never: train tripped}
      - {name: it takes the curve at that speed, tag: service, event: train clears curve_end}

  crawling:
    about: The design's own limit. At 10 km/h, K has dropped and risen again before the engine gets there.
    set: {train.speed: 10 km/h, train.at: 46 m}
    expect:
      - {name: the train is tripped needlessly, tag: service, order: [K falling, K rising, train tripped]}

  # The patent's other arrangement: lamps at K and L act on a cell on the train. The knives are put aside.
  lamps-slow:
    about: With lamps in place of the knives, both have gone out when an engine comes at 45 km/h.
    set: {K_timer.lamps: 1, L_timer.lamps: 1, stop.cells: 1, K.at: 5 m, L.at: 10 m}
    faults: &no_knives [K:stuck-closed, L:stuck-closed]
    cameras: &lamp_cameras
      K: {look_at: K_timer.post.lamp, close_up: true, see_through: false, distance: 9 m, bearing: -18 deg,
          elevation: 14 deg, lens: 24 deg, offset: 0.6 m}
      L: {look_at: L_timer.post.lamp, close_up: true, see_through: false, distance: 9 m, bearing: -18 deg,
          elevation: 14 deg, lens: 24 deg, offset: 0.6 m}
    scopes: &lamp_scopes
      - {title: Lamps lit, traces: {K_timer.post.lamp.lit: K, L_timer.post.lamp.lit: L}, whole_run: true}
      - {title: Light on the engine's cell, traces: {stop.side.cell.light: ""}, whole_run: true}
      - {title: Speed, traces: {train.speed: ""}, whole_run: true}
    captions:
      - &two_lamps {sheets: [K_timer, stop.side], text: "A sharp curve lies ahead. Two lamps shine across the line."}
      - {when: K_timer.post.lamp dark, camera: K, text: "The strip has bent as far as contact 19, and lamp K goes out."}
      - {when: L_timer.post.lamp dark, camera: L, text: "So does lamp L. The engine's cell passes both in the dark."}
      - {when: [L_timer.post.lamp dark, train clears L_timer.post], camera: approach, text: The engine runs on.}
    expect:
      - {name: the train is not tripped, tag: service, never: train tripped}
      - {name: it rounds the curve, tag: service, event: train clears curve_end}
      - {name: K shines until the train reaches J, tag: safety, always: K_timer.post.lamp lit, before: train passes J}
      - {name: so does L, tag: safety, always: L_timer.post.lamp lit, before: train passes J}
      - {name: K shines for the next train, tag: safety, always: K_timer.post.lamp lit, since: train passes curve_start}
      - {name: L does too, tag: safety, always: L_timer.post.lamp lit, since: train passes curve_start}

  lamps-fast:
    about: At 90 km/h lamp K is still lit, and its flash on the engine's cell applies the brakes.
    set: {K_timer.lamps: 1, L_timer.lamps: 1, stop.cells: 1, K.at: 5 m, L.at: 10 m, train.speed: 90 km/h}
    faults: *no_knives
    cameras: *lamp_cameras
    scopes: *lamp_scopes
    captions: [*two_lamps, {when: stop.side.cell lit, camera: K, text: "Lamp K is still lit, and shines on the cell."}]
    expect:
      - {name: the train is tripped at K, tag: safety, event: train tripped, before: train passes L_timer.post}
      - {name: it stops, tag: safety, event: train stopped}
      - *short
      - {name: it runs until it reaches K, tag: service, never: train tripped, before: train passes K_timer.post}

  lamps-between:
    about: At 57 km/h lamp K has gone out, but not L.
    set: {K_timer.lamps: 1, L_timer.lamps: 1, stop.cells: 1, K.at: 5 m, L.at: 10 m, train.speed: 57 km/h}
    faults: *no_knives
    cameras: *lamp_cameras
    scopes: *lamp_scopes
    captions: [*two_lamps, {when: stop.side.cell lit, camera: L, text: "Lamp L is still lit, and shines on the cell."}]
    expect:
      - {name: the train passes K, tag: service, never: train tripped, before: train passes L_timer.post}
      - {name: it is tripped at L, tag: safety, order: [train tripped, train stopped]}
      - *short

  lamps-dead:
    about: The design's own limit. A lamp that stops a train by shining is not safe when it fails.
    set: {K_timer.lamps: 1, L_timer.lamps: 1, stop.cells: 1, K.at: 5 m, L.at: 10 m, train.speed: 57 km/h}
    faults: [K:stuck-closed, L:stuck-closed, L_timer.post.lamp:open]
    cameras: *lamp_cameras
    scopes: *lamp_scopes
    captions: [{sheets: [L_timer, stop.side], text: "Lamp L has burnt out, and nothing shows that it has."}]
    expect:
      - {name: the train is not tripped, tag: service, never: train tripped}
      - {name: it takes the curve too fast, tag: service, event: train clears curve_end}
