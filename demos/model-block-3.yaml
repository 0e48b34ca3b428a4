format: 1
title: A transistor block for a model railway (1968)
about: >-
  Fig. 1, in H0. A locomotive coasts to a stand on a dead rail. The small current through its motor turns on the
  transistor of the rail ahead, which sends the other locomotive on its way.
include: [model-1968]

# Each locomotive goes once round, and from then on the run repeats itself.
simulation: {duration: 26 s}

tracks:
  oval:
    gauge: H0
    closed: true
    segments: [{straight: 700 mm}, {angle: 180 deg, radius: 360 mm}, {straight: 700 mm}, {angle: 180 deg, radius: 360 mm}]

trains:
  loco_1: {vehicles: [h0-locomotive], at: 1520 mm, driver: scripted}
  loco_2: {vehicles: [h0-locomotive], at: 3500 mm, driver: scripted, colour: "#b5232b"}

devices:
  block: {type: model-block, at: 200 mm, loop: 3661.947 mm, sections: 3, rail_length: 180 mm, W: 1 kohm}
  drive_1: {type: model-drive, train: loco_1, at: 57 mm}
  drive_2: {type: model-drive, train: loco_2, at: 57 mm, gear_ratio: 30}

report: [loco_1.top_speed, loco_2.top_speed, loco_1.distance, loco_2.distance]

show:
  cameras:
    layout: {look_at: block.B1, distance: 1.75 m, bearing: -90 deg, elevation: 30 deg, ahead: 0.15 m, offset: 0.3 m,
             lens: 27 deg}
    B1: {look_at: block.B1, distance: 0.42 m, bearing: -135 deg, elevation: 22 deg, ahead: 0.1 m}
  scopes:
    - {title: Voltage on the rails, traces: {block.B1.b.voltage: B1, block.B2.b.voltage: B2}}
    - {title: Motor currents, traces: {drive_1.motor.current: "1:", drive_2.motor.current: "2:"}}
    - {title: Speeds, traces: {loco_1.speed: "1:", loco_2.speed: "2:"}}
  controls: {block.switch_5 toggle: Switch 5, block.voltage: Controller, block.W: W, block.rail_length: Isolated rail}
  captions:
    - {sheets: [block, block.signal_2], text: "The green locomotive is held on dead rail B2 until the red one reaches B1."}
    - when: block.B1 occupied
      text: A locomotive coasts onto dead rail B1, and is held. T2's base current flows through its motor, and B2 goes live.
    - when: block.B3 occupied
      text: A locomotive is held on dead rail B3. Its motor turns T1 on, which releases the one on B1.
    - when: block.B2 occupied
      text: A locomotive is held on dead rail B2. Its motor turns T3 on, which releases the one on B3.

cases:
  alternating:
    about: Two locomotives of different speeds take turns, and each releases the other.
    expect:
      # Never two locomotives in one section.
      - {name: one at a time past signal 1, tag: safety, never: loco_1 between block.signal_1 and block.signal_2,
         while: loco_2 between block.signal_1 and block.signal_2}
      - {name: one at a time past signal 2, tag: safety, never: loco_1 between block.signal_2 and block.signal_3,
         while: loco_2 between block.signal_2 and block.signal_3}
      - {name: one at a time past signal 3, tag: safety, never: loco_1 between block.signal_3 and block.signal_1,
         while: loco_2 between block.signal_3 and block.signal_1}
      # Claim 1: a locomotive stands before the signal for as long as the rail behind is empty.
      - {name: loco_1 waits on B1, tag: safety, always: loco_1 stopped, delay: 1 s,
         while: [loco_1 between block.B1 and block.signal_1, block.B3 vacated]}
      - {name: loco_1 waits on B2, tag: safety, always: loco_1 stopped, delay: 1 s,
         while: [loco_1 between block.B2 and block.signal_2, block.B1 vacated]}
      - {name: loco_1 waits on B3, tag: safety, always: loco_1 stopped, delay: 1 s,
         while: [loco_1 between block.B3 and block.signal_3, block.B2 vacated]}
      - {name: loco_2 waits on B1, tag: safety, always: loco_2 stopped, delay: 1 s,
         while: [loco_2 between block.B1 and block.signal_1, block.B3 vacated]}
      - {name: loco_2 waits on B2, tag: safety, always: loco_2 stopped, delay: 1 s,
         while: [loco_2 between block.B2 and block.signal_2, block.B1 vacated]}
      - {name: loco_2 waits on B3, tag: safety, always: loco_2 stopped, delay: 1 s,
         while: [loco_2 between block.B3 and block.signal_3, block.B2 vacated]}
      # Claims 4 and 5: red is the stable state, and only a locomotive on the rail behind gives green.
      - {tag: safety, never: block.signal_1.head clear, while: block.B3 vacated}
      - {tag: safety, never: block.signal_2.head clear, while: block.B1 vacated}
      - {tag: safety, never: block.signal_3.head clear, while: block.B2 vacated}
      - {tag: service, always: block.signal_1.head danger, while: block.B3 vacated}
      - {tag: service, always: block.signal_2.head danger, while: block.B1 vacated}
      - {tag: service, always: block.signal_3.head danger, while: block.B2 vacated}
      - {name: signal 1 clears for the one that leaves, tag: service, always: block.signal_1.head clear,
         while: [block.B3 occupied, block.B1 occupied], delay: 0.5 s}
      - {name: signal 2 clears for the one that leaves, tag: service, always: block.signal_2.head clear,
         while: [block.B1 occupied, block.B2 occupied], delay: 0.5 s}
      - {name: signal 3 clears for the one that leaves, tag: service, always: block.signal_3.head clear,
         while: [block.B2 occupied, block.B3 occupied], delay: 0.5 s}
      - name: they go round in the patent's order
        tag: service
        order: [block.B1 occupied, loco_1 started, block.B3 occupied, loco_2 started, block.B2 occupied, loco_1 started,
                block.B1 occupied, loco_2 started, block.B3 occupied, loco_1 started, block.B2 occupied, loco_2 started]
