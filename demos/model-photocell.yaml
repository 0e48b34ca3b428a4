# A workbench to copy: lineside new model-photocell mine.yaml
# Then find what works:  lineside window mine.yaml --case delayed --vary cell.room_light=20lx..1220lx
format: 1
title: A photoresistor between the sleepers
about: A train's shadow should give the decoder one pulse, whatever gaps it has and however the room is lit.

simulation: {duration: 1 min, until: {when: train clears cell, after: 0.3 s}}

tracks:
  line: {gauge: &scale H0, segments: [{straight: 5 m}]}   # or Z, N, TT, OO, O, G

vehicles:
  van: {like: pattern-wagon, scale: *scale}

trains:
  # The speed is the model's own: 0.25 m/s is a scale 78 km/h in H0.
  train: {vehicles: [{vehicle: van, count: 2}], at: 1960 mm, speed: 0.25 m/s, driver: ignore}

devices:
  # About 2 kohm in the open and 25 kohm under a wagon. `room_light` is what falls on it in the open.
  cell: {type: photoresistor, label: photoresistor, at: 2 m, height: -1.5 mm, room_light: 300 lx}
  battery: {type: supply, voltage: 5 V}
  pull_up: {type: resistor, label: pull-up, resistance: 10 kohm}
  # The decoder's input goes high in the dark: on at 3 V, and off at 2.8 V. Its release time hides the gaps.
  decoder: {type: counter, resistance: 1 Mohm, inductance: 1 mH, pick_up: 3 uA, drop_out: 2.8 uA,
            operate_time: 5 ms, release_time: 250 ms}

wires:
  feed: [battery.plus, pull_up.a]
  input: [pull_up.b, cell.a, decoder.a]
  return: [cell.b, decoder.b, battery.minus]

report: [cell.least_resistance, cell.greatest_resistance, decoder.count]

show:
  cameras:
    bench: {look_at: cell, distance: 0.3 m, bearing: -78 deg, elevation: 24 deg, height: 10 mm}
    cell: {look_at: cell, close_up: true, see_through: false, distance: 0.25 m, bearing: -86 deg, elevation: 22 deg,
           lens: 18 deg, height: 16 mm}
  scopes:
    - {title: Light on the cell, traces: {cell.light: ""}, whole_run: true}
    - {title: The cell's resistance, traces: {cell.resistance: ""}, whole_run: true}
    - {title: The decoder's count, traces: {decoder.count: ""}, whole_run: true}
  controls: {cell.room_light: Room light, decoder.release_time: Release time, train.speed: Speed}
  sheets:
    input:
      title: The decoder's input
      place: {pull_up: [2, 1], cell: [8, 1], decoder: [8, 4], battery: [5, 7]}
  captions:
    - {when: decoder stepped, camera: cell, text: "Shade raises the cell's resistance, but light falls through the gap."}
    - {when: [decoder stepped, decoder stepped], text: "Light came through the gap, so the second wagon counts too."}

cases:
  delayed:
    about: The decoder waits a quarter of a second before it lets go, so the gap between the wagons passes unseen.
    expect:
      - {name: the decoder sees the train, tag: safety, measure: decoder.count, min: 1}
      - {name: it counts only one, tag: service, measure: decoder.count, max: 1}
      - {name: it counts nothing before the train comes, tag: service, never: decoder stepped, before: train passes cell}

  gaps:
    about: The usual mistake. With no delay, light falls through the gap, and the decoder counts each wagon.
    set: {decoder.release_time: 2 ms}
    expect: [{name: it counts two, tag: service, event: decoder stepped, count: 2}]

  dimmed:
    about: The room is dimmed for night running, and the decoder counts a train that is not there.
    set: {train.at: 1900 mm}
    actions: [{at: 0.1 s, do: cell dim 10 lx}]
    expect: [{name: it counts too soon, tag: service, event: decoder stepped, before: train passes cell}]
