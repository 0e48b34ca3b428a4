format: 1
like: model-block-3
title: The model block's variants, and how it fails (1968)
about: >-
  Other supplies and scales, switch 5, and what a wrong resistor, a short rail, a lit coach or a sixth section does.

simulation: {duration: 12 s, until: {when: loco_1 collision, after: 0.2 s}}

cases:
  overhead:
    about: Fed from an overhead wire, with isolated lengths in that.
    set:
      block.conductor: overhead
      drive_1.collects_from: overhead
      drive_2.collects_from: overhead
      # By then each locomotive has released the other.
      simulation.until: &one_turn {when: block.B1 vacated, after: 0.5 s}
    expect: &turns
      - {name: loco_1 waits for loco_2, tag: safety, always: loco_1 stopped, before: block.B1 occupied}
      - {name: loco_2 waits for loco_1, tag: safety, always: loco_2 stopped, delay: 1 s,
         while: [block.B1 occupied, block.B3 vacated]}
      - {name: it stays on B1, tag: safety, never: block.B1 vacated, since: block.B1 occupied, before: block.B3 occupied}
      - {tag: safety, never: block.signal_2.head clear, while: block.B1 vacated}
      - {tag: service, always: block.signal_2.head danger, while: block.B1 vacated}
      - {tag: service, always: block.signal_2.head clear, while: [block.B1 occupied, block.B3 vacated], delay: 0.6 s}
      - {name: they take turns, tag: service, order: [loco_1 started, block.B3 occupied, loco_2 started]}

  half-wave:
    about: Fed with alternating current, of which a rectifier in each locomotive uses one half.
    set:
      block.alternating: true
      block.voltage: 14 V
      drive_1.rectified: true
      drive_2.rectified: true
      simulation.until: *one_turn
    expect: *turns

  n-gauge:
    about: The same circuit in N, with 10 cm rails.
    set:
      oval.gauge: N
      loco_1.vehicles: n-locomotive
      loco_2.vehicles: n-locomotive
      loco_1.at: 1480 mm
      block.rail_length: 100 mm
      block.signal_offset: 17 mm
      drive_1.at: 31 mm
      drive_2.at: 31 mm
      drive_1.gear_ratio: 16
      drive_2.gear_ratio: 20
      simulation.until: *one_turn
    expect: *turns

  switch-5:
    about: >-
      Switch 5 makes every rail live and every signal red. Nothing then keeps the locomotives apart, and this case
      expects the faster to run into the slower.
    set: {block.switch_5.closed: true, loco_1.at: 2650 mm, loco_2.at: 3100 mm}
    captions:
      - {text: "Switch 5 is closed. Every rail is live, and every signal stays red."}
      - {when: block.B1 occupied, text: "The red locomotive runs over B1 without stopping, with the green one close behind."}
      - {when: loco_1 collision, text: "With the block switched off, the faster one runs into the slower."}
    expect:
      - {name: loco_2 runs over B1, tag: service, always: loco_2 started, since: block.B1 occupied}
      - {name: signal 1 stays red, tag: safety, always: block.signal_1.head danger}
      - {name: signal 2 stays red, tag: safety, always: block.signal_2.head danger}
      - {name: signal 3 stays red, tag: safety, always: block.signal_3.head danger}
      - {name: loco_1 runs into loco_2, tag: service, order: [loco_2 clears block.signal_1, loco_1 collision]}

  W-too-small:
    about: >-
      With 30 ohms, the base current is enough to keep a waiting locomotive creeping. Neither is held, and this case
      expects the faster to run into the slower.
    set: {block.W: 30 ohm, loco_1.at: 2650 mm, loco_2.at: 3100 mm}
    captions:
      - {text: "The base resistors are only 30 ohms. The green locomotive follows the red one."}
      - {when: block.B3 occupied, text: "The base current is so large that it drives the motor too."}
      - {when: loco_1 collision, text: "No rail holds a locomotive, so the faster one runs into the slower."}
    expect:
      - {name: loco_1 creeps over B3, tag: service, always: loco_1 started, while: block.B3 occupied}
      - {name: loco_2 creeps over B1, tag: service, always: loco_2 started, while: block.B1 occupied}
      - {name: loco_1 runs into loco_2, tag: service, event: loco_1 collision}

  W-too-large:
    about: With 10 kilohms, the transistor passes too little to start the locomotive ahead.
    set: {block.W: 10 kohm, simulation.duration: 4 s}
    captions: [{when: block.B1 occupied, text: "T2 gets too little base current to start the green locomotive."}]
    expect:
      - {name: loco_1 is left standing, tag: service, never: loco_1 started}
      - {name: and so is loco_2, tag: service, event: loco_2 stopped}

  short-rail:
    about: >-
      A 9 cm rail is shorter than the wheelbase and the coasting together, so it is overrun. This case expects the
      collision that follows.
    set: {block.rail_length: 90 mm}
    captions:
      - {when: block.B1 occupied, text: "The front wheels reach the live rail before the locomotive has stopped."}
      - {when: block.B1 vacated, text: "The green locomotive had power for only a moment, and still stands on B2."}
      - {when: loco_1 collision, text: "The red one runs into it."}
    expect:
      - {name: loco_2 overruns B1, tag: service, always: loco_2 started, while: block.B1 occupied}
      - {name: and runs into loco_1, tag: service, order: [block.B1 vacated, loco_2 collision]}

  lit-coach:
    about: A coach left on B1 draws base current through its lamp, and releases the train ahead, which stays on B3.
    set: {loco_2.vehicles: h0-coach, loco_2.at: 380 mm, drive_2.lit: true, simulation.duration: 6 s}
    faults: [drive_2.motor:open]
    captions: [{text: "To the block, the coach's lamp is as good as a locomotive's motor."}]
    expect:
      - {name: loco_1 is released, tag: service, event: block.B2 vacated}
      - {name: it is held on B3, tag: safety, always: loco_1 stopped, while: block.B3 occupied, delay: 1 s}

  six-sections:
    about: >-
      The design's own limit. On six sections, locomotives on opposite rails cannot release each other. This case
      expects that deadlock.
    set: {block.sections: 6, loco_1.at: 2130 mm, loco_2.at: 3600 mm, simulation.duration: 6 s}
    captions:
      - {text: "Six sections. The green locomotive waits on B4, for one to arrive on B3 or B6."}
      - {when: block.B1 occupied, text: "The red one reaches B1, where it needs one on B6 or B3 too."}
      - {when: loco_2 stopped, text: "Deadlock. They make B2 and B5 live, where nobody waits, and both stand for good."}
    expect:
      - {name: loco_2 stops on B1, tag: service, order: [block.B1 occupied, loco_2 stopped]}
      - {name: it is never released, tag: service, always: loco_2 stopped, since: loco_2 stopped}
      - {name: nor is loco_1, tag: service, always: loco_1 stopped}
      - {name: signal 2 is green for nobody, tag: service, always: block.signal_2.head clear, since: loco_2 stopped}
      - {name: so is signal 5, tag: service, always: block.signal_5.head clear}
