format: 1
title: The model block with five sections (1968)
about: >-
  Fig. 2, with three locomotives. Each transistor's base is tied to the rail behind and to the rail two ahead, so a
  locomotive is released when one arrives at either.
include: [model-1968]

simulation: {duration: 16 s}

tracks:
  oval:
    gauge: H0
    closed: true
    segments: [{straight: 1.2 m}, {angle: 180 deg, radius: 420 mm}, {straight: 1.2 m}, {angle: 180 deg, radius: 420 mm}]

# They start on B1, B2 and B4.
trains:
  loco_1: {vehicles: [h0-locomotive], at: 250 mm, driver: scripted}
  loco_2: {vehicles: [h0-locomotive], at: 1258 mm, driver: scripted, colour: "#b5232b"}
  loco_3: {vehicles: [h0-locomotive], at: 3273 mm, driver: scripted, colour: "#2f4f8b"}

devices:
  block: {type: model-block, at: 100 mm, loop: 5038.938 mm, sections: 5}
  drive_1: {type: model-drive, train: loco_1, at: 57 mm}
  drive_2: {type: model-drive, train: loco_2, at: 57 mm, gear_ratio: 27}
  drive_3: {type: model-drive, train: loco_3, at: 57 mm, gear_ratio: 30}

report: [loco_1.distance, loco_2.distance, loco_3.distance]

show:
  cameras:
    layout: {look_at: block.B1, distance: 2.3 m, bearing: -90 deg, elevation: 42 deg, ahead: 0.5 m, offset: 0.34 m,
             lens: 37 deg}
  scopes:
    - {title: Speeds, traces: {loco_1.speed: green, loco_2.speed: red, loco_3.speed: blue}, whole_run: true}
  controls: {block.switch_5 toggle: Switch 5, block.voltage: Controller}
  captions:
    - {sheets: [block, block.signal_2], text: "The green locomotive on B1 releases the one on B2, and the one on B4."}
    - {when: block.B3 occupied, text: "A locomotive on B3 releases those on B4, one ahead, and on B1, two behind."}
    - {when: block.B1 occupied, text: "A locomotive on B1 releases those on B2, one ahead, and on B4, two behind."}

expect:
  - {name: loco_1 keeps going, tag: service, measure: loco_1.distance, min: 2 m}
  - {name: loco_2 keeps going, tag: service, measure: loco_2.distance, min: 2 m}
  - {name: loco_3 keeps going, tag: service, measure: loco_3.distance, min: 2 m}
