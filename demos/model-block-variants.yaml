format: 1
like: model-block-3
title: The model block's variants, and how it fails (1968)
about: Other supplies and scales, switch 5, and what a wrong resistor, a short rail or a lit coach does.

simulation: {duration: 9 s}

cases:
  overhead:
    about: Fed from an overhead wire, with isolated lengths in that.
    set: {block.conductor: overhead, drive_1.collects_from: overhead, drive_2.collects_from: overhead}
    expect: &turns
      - {name: loco_2 waits for loco_1, tag: safety, never: block.B1 vacated, before: block.B3 occupied}
      - {name: they take turns, tag: service, order: [loco_1 started, block.B3 occupied, loco_2 started]}

  half-wave:
    about: Fed with alternating current, of which a rectifier in each locomotive uses one half.
    set: {block.alternating: true, block.voltage: 14 V, drive_1.rectified: true, drive_2.rectified: true}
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
    expect: *turns

  switch-5:
    about: Switch 5 makes every rail live and every signal red.
    set: {block.switch_5.closed: true, simulation.duration: 4 s}
    captions: [{when: block.B1 occupied, text: "Every rail is live, so nothing stops, and every signal stays red."}]
    expect:
      - {name: nothing stops, tag: service, never: loco_2 stopped}
      - {name: the signals stay red, tag: safety, never: block.signal_2.head clear}

  W-too-small:
    about: With 30 ohms, the base current is enough to keep the waiting locomotive creeping.
    set: {block.W: 30 ohm, simulation.duration: 4 s}
    captions: [{when: block.B1 occupied, text: "The base current is so large that it drives the motor too."}]
    expect:
      - {name: loco_2 creeps off B1, tag: service, event: block.B1 vacated, before: block.B3 occupied}

  W-too-large:
    about: With 10 kilohms, the transistor passes too little to start the locomotive ahead.
    set: {block.W: 10 kohm, simulation.duration: 4 s}
    captions: [{when: block.B1 occupied, text: "T2 gets too little base current to start the green locomotive."}]
    expect:
      - {name: loco_1 is left standing, tag: service, never: loco_1 started}
      - {name: and so is loco_2, tag: service, event: loco_2 stopped}

  short-rail:
    about: A 9 cm rail is shorter than the wheelbase and the coasting together, so it is overrun.
    set: {block.rail_length: 90 mm, simulation.duration: 4 s}
    captions: [{when: block.B1 occupied, text: "The front wheels reach the live rail before the locomotive has stopped."}]
    expect:
      - {name: loco_2 overruns B1, tag: service, never: loco_2 stopped, before: block.B1 vacated}
      - {name: and leaves it, tag: service, event: block.B1 vacated}

  lit-coach:
    about: A coach left on B1 draws base current through its lamp, and releases the train ahead.
    set: {loco_2.vehicles: h0-coach, loco_2.at: 380 mm, drive_2.lit: true, simulation.duration: 2 s}
    faults: [drive_2.motor:open]
    captions: [{text: "To the block, the coach's lamp is as good as a locomotive's motor."}]
    expect:
      - {name: loco_1 is released, tag: service, event: block.B2 vacated}
