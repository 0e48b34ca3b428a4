format: 1
like: pedal-box
title: How the pedal box fails (1962)
about: The same box without its spring and damper, and on a warm day.

cases:
  undamped:
    about: Without spring 13 and damper 29, the disc flaps with every axle and the wire is jerked, as the patent warns.
    set: {box.coupling_13.removed: true, disc.damper: none}
    captions:
      - {when: disc danger, camera: disc, text: "With no damper, the disc falls each time that pedal 6 is trodden."}
    expect:
      - {name: the disc flaps, tag: service, measure: disc.flap, min: 20 deg}

  hot:
    about: The design's own limit. On a day 10 K warmer, wire 14 is so slack that the disc only half rises.
    set: {wire_14.temperature: 25 °C, simulation.until: {when: train clears box, after: 20 s}}
    captions:
      - {when: train clears box, camera: disc, text: "The wire has grown by 37 mm, and the disc droops."}
    expect:
      - {name: the disc is not fully up, tag: service, measure: disc.angle, max: 55 deg}
      - {name: it has left clear, tag: service, measure: disc.angle, min: 15 deg}
      - {name: the box itself has worked, tag: service, always: box.latch_20 latched, since: train clears box}
