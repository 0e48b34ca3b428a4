format: 1
title: Pedal indicators on a single line (1962)
about: >-
  Fig. 1. Stations A, B and C have passing loops. A train that leaves one raises the disc at the next, which keeps
  trains there from starting towards it, and lowers that disc as it arrives.
include: [pedal-1962]

simulation:
  duration: 3 min
  until:
    - {when: [up passes BC.release, down passes BA.release]}
    - {when: [down passes BA.release, up passes BC.release]}
    - {when: up collision, after: 1 s}

# Trains towards C keep to the main line, and trains towards A take the loops. The points are sprung.
tracks:
  line: {segments: [{straight: 1 km}]}
  A: {leaves: A_east, joins: A_west, segments: &loop [{shift: 4.5 m, over: 35 m}, {straight: 60 m},
                                                      {shift: 4.5 m, over: 35 m, turn: right}]}
  B: {leaves: B_east, joins: B_west, segments: *loop}
  C: {leaves: C_east, joins: C_west, segments: *loop}

trains:
  up: {vehicles: [metro-car], track: line, at: 115 m, speed: 36 km/h, start_speed: 0 km/h, colour: "#2f6b4f"}
  down: {vehicles: [metro-car], track: C, at: 85 m, speed: 36 km/h, start_speed: 0 km/h}

devices:
  A_west: {type: points, track: line, at: 30 m, sprung: true}
  A_east: {type: points, track: line, at: 160 m, facing: backward, lie: reverse, sprung: true}
  B_west: {type: points, track: line, at: 300 m, sprung: true}
  B_east: {type: points, track: line, at: 430 m, facing: backward, lie: reverse, sprung: true}
  C_west: {type: points, track: line, at: 570 m, sprung: true}
  C_east: {type: points, track: line, at: 700 m, facing: backward, lie: reverse, sprung: true}

  # Each is named for the run that it protects, and has its boxes on that direction's left-hand rail.
  AB: {type: pedal-indicator, track: line, at: 165 m, disc_track: B, disc_at: 95 m, disc_facing: forward,
       release_track: line, release_at: 360 m}
  BC: {type: pedal-indicator, track: line, at: 435 m, disc_track: C, disc_at: 95 m, disc_facing: forward,
       release_track: line, release_at: 630 m}
  CB: {type: pedal-indicator, track: line, at: 565 m, facing: backward, disc_track: line, disc_at: 395 m,
       disc_facing: forward, release_track: B, release_at: 60 m}
  BA: {type: pedal-indicator, track: line, at: 295 m, facing: backward, disc_track: line, disc_at: 125 m,
       disc_facing: forward, release_track: A, release_at: 60 m}

  A_platform: {type: casing, label: station A, track: line, at: 90 m, offset: 3.6 m, height: 0.7 m, length: 50 m,
               mounted_on: ground, width: 3.6 m, thickness: 1.3 m}
  B_platform: {type: casing, label: station B, track: line, at: 362 m, offset: 3.6 m, height: 0.7 m, length: 50 m,
               mounted_on: ground, width: 3.6 m, thickness: 1.3 m}
  C_platform: {type: casing, label: station C, track: line, at: 635 m, offset: 3.6 m, height: 0.7 m, length: 50 m,
               mounted_on: ground, width: 3.6 m, thickness: 1.3 m}

report: [AB.wire_14.peak_force, AB.cable_23.peak_force, up.lowest_speed]

scenery:
  A: {type: building, track: line, at: 83 m, offset: 5.4 m, name: Station A}
  B: {type: building, track: line, at: 355 m, offset: 5.4 m, name: Station B}
  C: {type: building, track: line, at: 628 m, offset: 5.4 m, name: Station C}

show:
  cameras:
    up: {look_at: up, distance: 38 m, bearing: -150 deg, elevation: 14 deg, ahead: 12 m}
    down: {look_at: down, distance: 38 m, bearing: -150 deg, elevation: 14 deg, ahead: 12 m}
    B_east: {look_at: CB.disc, distance: 38 m, bearing: 158 deg, elevation: 14 deg, ahead: -6 m, offset: -3 m}
    B_west: {look_at: AB.disc, distance: 38 m, bearing: 158 deg, elevation: 14 deg, ahead: -6 m, offset: -3 m}
    box: {look_at: AB.box, close_up: true, cutaway: 0.5 m, distance: 5.2 m, bearing: -90 deg, elevation: 29 deg,
          lens: 12.5 deg, offset: 0.7 m, height: -0.27 m}
  scopes:
    - {title: Discs at B, traces: {AB.disc.angle: towards A, CB.disc.angle: towards C}, whole_run: true}
    - {title: Speeds, traces: {up.speed: up, down.speed: down}, whole_run: true}
  captions:
    - {when: AB.box.latch_20 latched, text: "A wheel latches box 2 outside A, and its wire raises the disc at B."}
    - {when: [up passes BC.release, down passes BA.release], text: Both trains have come to the end of their runs.}
    - {when: [down passes BA.release, up passes BC.release], text: Both trains have come to the end of their runs.}

cases:
  up-first:
    about: The green train reaches B first, and waits at the disc that the red one has raised.
    set: {down.speed: 18 km/h}
    captions:
      - {when: up passes B_west, camera: B_east, text: "At B, the disc towards C is up: the red train is in that section."}
      - {when: up stopped, text: "The green train waits at the disc, until the red one is off the single line."}
      - {when: CB.release.pedal_27 pressed, text: "The red train is in the loop, and treads box 4. The disc sinks."}
      - {when: [up stopped, up started], camera: up, text: "The disc is down, and the green train leaves for C."}
    expect:
      - name: the green train waits until the red one is in
        tag: safety
        order: [CB.disc danger, up stopped, down clears B_east, CB.disc clear, up passes B_east]
      - {name: leaving the section raises no disc, tag: service, measure: CB.disc.angle, max: 15 deg}
      - &up_through {name: the green train reaches C, tag: service, event: up passes BC.release}
      - &down_through {name: the red train reaches A, tag: service, event: down passes BA.release}
      - &AB {name: B's disc is up while the green train comes from A, tag: safety, always: AB.disc danger,
             while: up between AB.box and B_west, delay: 2 s}
      - &BC {name: C's disc is up while it comes from B, tag: safety, always: BC.disc danger,
             while: up between BC.box and C_west, delay: 2 s}
      - &CB {name: B's disc is up while the red train comes from C, tag: safety, always: CB.disc danger,
             while: down between CB.box and B_east, delay: 2 s}
      - &BA {name: A's disc is up while it comes from B, tag: safety, always: BA.disc danger,
             while: down between BA.box and A_east, delay: 2 s}
      - &west {name: the trains never share the line from A to B, tag: safety, never: down between A_east and B_west,
               while: up between A_east and B_west}
      - &east {name: nor the line from B to C, tag: safety, never: up between B_east and C_west,
               while: down between B_east and C_west}

  down-first:
    about: The red train reaches B first, and waits at the disc that the green one has raised.
    set: {up.speed: 18 km/h}
    captions:
      - {when: down passes B_east, camera: B_west, text: "At B, the disc towards A is up: the green train is in that section."}
      - {when: down stopped, text: "The red train waits at the disc, until the green one is off the single line."}
      - {when: AB.release.pedal_27 pressed, text: "The green train is in, and treads box 4. The disc sinks."}
      - {when: [down stopped, down started], camera: down, text: "The disc is down, and the red train leaves for A."}
    expect:
      - name: the red train waits until the green one is in
        tag: safety
        order: [AB.disc danger, down stopped, up clears B_west, AB.disc clear, down passes B_west]
      - *up_through
      - *down_through
      - *AB
      - *BC
      - *CB
      - *BA
      - *west
      - *east

  following:
    about: The design's own limit. No disc faces a following train, so a fast one runs into a slow one.
    set: {up.at: 100 m, down.track: line, down.at: 150 m, down.speed: 15 km/h}
    captions:
      - {when: up collision, camera: up, text: "The only disc that is up faces the other way, so nothing held the green train back."}
    expect:
      - {name: the trains collide, tag: service, event: up collision}
      - {name: no disc held the second back, tag: service, never: BA.disc danger}
      - {name: the disc at B is up, tag: service, always: AB.disc danger, since: up collision}

  simultaneous:
    about: The design's own limit. Trains that leave A and B together are past the discs before those rise.
    set: {down.track: B}
    captions:
      - {when: up collision, camera: up, text: "Each train was past its disc before the other raised it, so they meet head on."}
    expect:
      - {name: the discs rise too late, tag: service, order: [down passes AB.disc, AB.disc danger, up collision]}

  broken-wire:
    about: The design's own limit. With wire 14 broken the disc stays down, and shows an occupied section as free.
    set: {down.speed: 15 km/h}
    faults: [CB.wire_14:open]
    captions:
      - {when: CB.box.latch_20 latched, text: "The red train leaves C, but wire 14 is broken. The disc at B stays down."}
      - {when: up collision, camera: up, text: "The disc showed the section as free with the red train in it, so the green one went on."}
    expect:
      - {name: the box latches, tag: service, event: CB.box.latch_20 latched}
      - {name: the disc never rises, tag: service, never: CB.disc danger}
      - {name: the trains collide, tag: service, event: up collision}
