# The pedal indicator of González Cela, 1962, ES 277301. Parts carry the patent's numbers.
# It gives no figures: all of these are assumed.
format: 1

assemblies:
  pedal-box:
    about: >-
      Box 2, on the left-hand rail. A train going the way that it faces treads pedal 5 last, and leaves it latched;
      one going the other way treads pedal 6 last. Hook wire 14 to coupling_13, and cable 23 to latch_20.
    settings:
      depth: {default: 13 mm, source: assumed, about: Of the pedals' tops below the rail head}
      spacing: {default: 900 mm, source: assumed, about: Between the two pedals}
      spring: {default: 0 N, about: "A return spring for pedal 5, needed where no wire pulls it back"}
    devices:
      pedal_5: {type: pedal, label: 5 pedal, at: $spacing / 2, rail: left, offset: -21 mm, height: -$depth, ratio: 8,
                spring: $spring}
      pedal_6: {type: pedal, label: 6 pedal, at: -$spacing / 2, rail: left, offset: -21 mm, height: -$depth, ratio: 1.5}
      latch_20: {type: latch, label: 20 latch, holds: pedal_5, withdrawn_by: pedal_6, at: 0 m, rail: left,
                 offset: -21 mm, height: -$depth}
      coupling_13: {type: elastic-coupling, label: 13 spring, pulled_by: pedal_5, at: $spacing / 2 + 300 mm, rail: left,
                    offset: -21 mm, height: -$depth - 650 mm}
      case: {type: casing, pit: true, at: 0.05 m, rail: left, offset: -620 mm, height: -140 mm,
             length: $spacing + 1.1 m, width: 1.42 m, thickness: 640 mm, colour: "#77808c"}

  pedal-release:
    about: Box 4, on the left-hand rail. Any wheel pulls cable 23, which is hooked to pedal_27.
    settings:
      depth: {default: 13 mm, source: assumed, about: Of the pedal's top below the rail head}
    devices:
      pedal_27: {type: pedal, label: 27 pedal, at: 0 m, rail: left, offset: -21 mm, height: -$depth}
      case: {type: casing, pit: true, at: 0 m, rail: left, offset: -500 mm, height: -140 mm, length: 0.9 m,
             width: 1.18 m, thickness: 400 mm, colour: "#77808c"}

  pedal-indicator:
    about: >-
      Fig. 2: box 2 where it is mounted, and at the next station its disc and box 4, joined by wires. Positions there
      are along the tracks named.
    settings:
      disc_track: {about: The track beside which the disc stands}
      disc_at: {about: Along that track}
      disc_facing: {default: backward, about: The way of the trains that it holds}
      release_track: {about: The track that has box 4}
      release_at: {about: Along that track}
      release_facing: {default: forward, about: The way of the trains that it is for}
      damper: {default: slow-down, about: Or slow-up}
      temperature: {default: 15 °C, about: "Of the wires, which were adjusted at 15 °C"}
    devices:
      box: {type: pedal-box, at: 0 m}
      disc: {type: disc, label: disc, track: $disc_track, at: $disc_at, facing: $disc_facing, offset: 2.3 m,
             damper: $damper}
      release: {type: pedal-release, track: $release_track, at: $release_at, facing: $release_facing}
      wire_14: {type: pull-wire, pulled_by: box.coupling_13, pulls: disc, temperature: $temperature, offset: 1.7 m,
                height: -0.1 m}
      cable_23: {type: pull-wire, pulled_by: release.pedal_27, pulls: box.latch_20, temperature: $temperature,
                 offset: 1.6 m, height: -0.1 m}

  pedal-electric-link:
    about: Line wires in place of 14 and 23. A contact on pedal 5 holds the disc up, and one on 27 draws the latch.
    settings:
      pedal_5: {about: The id of box 2's pedal 5}
      latch: {about: The id of its latch}
      pedal_27: {about: The id of box 4's pedal}
      disc: {about: The disc's id}
      resistance: {default: 20 ohm, source: assumed, about: Of each line wire}
    devices:
      battery: {type: supply, label: battery, voltage: 36 V}
      set: {type: limit-switch, label: pedal 5, worked_by: $pedal_5}
      raise: {type: puller, label: disc drive, pulls: $disc}
      free: {type: limit-switch, label: pedal 27, worked_by: $pedal_27}
      draw: {type: puller, label: latch drive, pulls: $latch, inductance: 0.5 H}
    wires:
      feed: {joins: [battery.plus, set.a, free.a], resistance: $resistance}
      line_14: {joins: [set.b, raise.a], resistance: $resistance}
      line_23: {joins: [free.b, draw.a], resistance: $resistance}
      return: {joins: [raise.b, draw.b, battery.minus], resistance: $resistance}
    sheet:
      title: The electric link
      place: {set: [4, 1], raise: [13, 1], free: [4, 4], draw: [13, 4], battery: [8, 7]}
