format: 1
title: The model block with five sections (1968)
about: >-
  Fig. 2, with three locomotives. Each transistor's base is tied to the rail behind and to the rail two ahead, so a
  locomotive is released when one arrives at either.
include: [model-1968]

# By then each locomotive has been in every section.
simulation: {duration: 30 s, until: {when: loco_1 clears block.signal_5}}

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
    layout: {look_at: block.B1, distance: 2.3 m, bearing: -90 deg, elevation: 30 deg, ahead: 0.5 m, offset: 0.34 m,
             lens: 27 deg}
  scopes:
    - {title: Speeds, traces: {loco_1.speed: green, loco_2.speed: red, loco_3.speed: blue}, whole_run: true}
  controls: {block.switch_5 toggle: Switch 5, block.voltage: Controller}
  captions:
    - {sheets: [block, block.signal_2], text: "The green locomotive is held on dead rail B1. It releases the one on B2, and the one on B4."}
    - {when: block.B3 occupied, text: "A locomotive on B3 releases those on B4, one ahead, and on B1, two behind."}
    - {when: block.B1 occupied, text: "A locomotive on B1 releases those on B2, one ahead, and on B4, two behind."}

expect:
  # Never two locomotives in one section. Each is paired with the one that it follows.
  - {name: 1 and 2 apart past signal 1, tag: safety, never: loco_1 between block.signal_1 and block.signal_2,
     while: loco_2 between block.signal_1 and block.signal_2}
  - {name: 1 and 2 apart past signal 2, tag: safety, never: loco_1 between block.signal_2 and block.signal_3,
     while: loco_2 between block.signal_2 and block.signal_3}
  - {name: 1 and 2 apart past signal 3, tag: safety, never: loco_1 between block.signal_3 and block.signal_4,
     while: loco_2 between block.signal_3 and block.signal_4}
  - {name: 1 and 2 apart past signal 4, tag: safety, never: loco_1 between block.signal_4 and block.signal_5,
     while: loco_2 between block.signal_4 and block.signal_5}
  - {name: 1 and 2 apart past signal 5, tag: safety, never: loco_1 between block.signal_5 and block.signal_1,
     while: loco_2 between block.signal_5 and block.signal_1}
  - {name: 2 and 3 apart past signal 1, tag: safety, never: loco_2 between block.signal_1 and block.signal_2,
     while: loco_3 between block.signal_1 and block.signal_2}
  - {name: 2 and 3 apart past signal 2, tag: safety, never: loco_2 between block.signal_2 and block.signal_3,
     while: loco_3 between block.signal_2 and block.signal_3}
  - {name: 2 and 3 apart past signal 3, tag: safety, never: loco_2 between block.signal_3 and block.signal_4,
     while: loco_3 between block.signal_3 and block.signal_4}
  - {name: 2 and 3 apart past signal 4, tag: safety, never: loco_2 between block.signal_4 and block.signal_5,
     while: loco_3 between block.signal_4 and block.signal_5}
  - {name: 2 and 3 apart past signal 5, tag: safety, never: loco_2 between block.signal_5 and block.signal_1,
     while: loco_3 between block.signal_5 and block.signal_1}
  - {name: 3 and 1 apart past signal 1, tag: safety, never: loco_3 between block.signal_1 and block.signal_2,
     while: loco_1 between block.signal_1 and block.signal_2}
  - {name: 3 and 1 apart past signal 2, tag: safety, never: loco_3 between block.signal_2 and block.signal_3,
     while: loco_1 between block.signal_2 and block.signal_3}
  - {name: 3 and 1 apart past signal 3, tag: safety, never: loco_3 between block.signal_3 and block.signal_4,
     while: loco_1 between block.signal_3 and block.signal_4}
  - {name: 3 and 1 apart past signal 4, tag: safety, never: loco_3 between block.signal_4 and block.signal_5,
     while: loco_1 between block.signal_4 and block.signal_5}
  - {name: 3 and 1 apart past signal 5, tag: safety, never: loco_3 between block.signal_5 and block.signal_1,
     while: loco_1 between block.signal_5 and block.signal_1}
  # Claim 1: a locomotive stands before the signal while the rail behind and the rail two ahead are both empty.
  - {name: loco_1 waits on B1, tag: safety, always: loco_1 stopped, delay: 1 s,
     while: [loco_1 between block.B1 and block.signal_1, block.B5 vacated, block.B3 vacated]}
  - {name: loco_3 waits on B2, tag: safety, always: loco_3 stopped, delay: 1 s,
     while: [loco_3 between block.B2 and block.signal_2, block.B1 vacated, block.B4 vacated]}
  - {name: loco_1 waits on B3, tag: safety, always: loco_1 stopped, delay: 1 s,
     while: [loco_1 between block.B3 and block.signal_3, block.B2 vacated, block.B5 vacated]}
  - {name: loco_2 waits on B4, tag: safety, always: loco_2 stopped, delay: 1 s,
     while: [loco_2 between block.B4 and block.signal_4, block.B3 vacated, block.B1 vacated]}
  - {name: loco_3 waits on B5, tag: safety, always: loco_3 stopped, delay: 1 s,
     while: [loco_3 between block.B5 and block.signal_5, block.B4 vacated, block.B2 vacated]}
  # Claims 4 and 5: red is the stable state, and only a locomotive on the rail behind gives green.
  - {tag: safety, never: block.signal_1.head clear, while: block.B5 vacated}
  - {tag: safety, never: block.signal_2.head clear, while: block.B1 vacated}
  - {tag: safety, never: block.signal_3.head clear, while: block.B2 vacated}
  - {tag: safety, never: block.signal_4.head clear, while: block.B3 vacated}
  - {tag: safety, never: block.signal_5.head clear, while: block.B4 vacated}
  - {tag: service, always: block.signal_1.head danger, while: block.B5 vacated}
  - {tag: service, always: block.signal_2.head danger, while: block.B1 vacated}
  - {tag: service, always: block.signal_3.head danger, while: block.B2 vacated}
  - {tag: service, always: block.signal_4.head danger, while: block.B3 vacated}
  - {tag: service, always: block.signal_5.head danger, while: block.B4 vacated}
  - {name: B1 clears signal 2, tag: service, always: block.signal_2.head clear, before: block.B3 occupied}
  - name: the other signals clear in turn
    tag: service
    order: [block.signal_4.head clear, block.signal_1.head clear, block.signal_3.head clear, block.signal_5.head clear]
  - {name: B1 releases the one on B2, tag: service, event: block.B2 vacated, before: 1 s}
  - {name: and the one on B4, tag: service, event: block.B4 vacated, before: 1 s}
  - {name: loco_1 keeps going, tag: service, measure: loco_1.distance, min: 4 m}
  - {name: loco_2 keeps going, tag: service, measure: loco_2.distance, min: 4 m}
  - {name: loco_3 keeps going, tag: service, measure: loco_3.distance, min: 4 m}
