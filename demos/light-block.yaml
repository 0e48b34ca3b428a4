format: 1
title: The light-beam block on an electric railway (1929)
about: >-
  Five sections, numbered 3 to 7 as in Fig. 4a. Behind every train two signals show danger and one section is
  dead. X is slow, Y ignores signals, and Z obeys them.
include: [light-1929]

simulation:
  duration: 4 min
  until: {when: Z passes block.S7}

tracks:
  line: {segments: [{straight: 5 km}]}

vehicles:
  motor-car: {like: metro-car, colour: "#2f6b4f"}

trains:
  X: {vehicles: [motor-car], at: 640 m, speed: 25 km/h}
  Y: {vehicles: [metro-car], at: 320 m, speed: 40 km/h, driver: ignore}
  Z: {vehicles: [motor-car], at: 100 m, speed: 40 km/h, colour: "#2f4f8b"}

devices:
  block: {type: light-electric-block, at: 200 m}
  approach: {type: conductor-rail, at: 0 m, length: 200 m, offset: -1.3 m, height: 0.1 m}
  beyond: {type: conductor-rail, at: 950 m, length: 4 km, offset: -1.3 m, height: 0.1 m}
  X_gear: {type: light-electric-car, train: X, at: 2 m}
  Y_gear: {type: light-electric-car, train: Y, at: 2 m}
  Z_gear: {type: light-electric-car, train: Z, at: 2 m}

wires:
  always_live: [block.plus, approach.a, beyond.a]
  running_rails: [block.minus, X_gear.rails, Y_gear.rails, Z_gear.rails]

# X starts in section 5, and Y in section 3.
set: {block.post_5.free: false, block.post_3.free: false}

report: [Y.stopping_distance]

scenery:
  poles: {type: poles, at: 20 m, length: 1600 m}

show:
  cameras:
    Y: {look_at: Y, distance: 42 m, bearing: -150 deg, elevation: 12 deg, ahead: 14 m}
    X: {look_at: X, distance: 34 m, bearing: -140 deg, elevation: 12 deg, ahead: 6 m}
    B6: {look_at: block.post_6.detector.beam, close_up: true, distance: 2.8 m, bearing: -50 deg, elevation: 22 deg,
         lens: 22 deg, height: 0.12 m}
  scopes:
    - {title: Light on cell B6, traces: {block.post_6.detector.beam.light: ""}}
    - {title: Speeds, traces: {X.speed: X, Y.speed: Y, Z.speed: Z}, whole_run: true}
  sheets:
    power:
      title: Breakers C and the conductor rails
      place:
        block.plus: [0, 1, right, 600 V]
        block.C3.1: [4, 1]
        block.rail_3: [9, 1, right, section 3]
        block.C4.1: [4, 3]
        block.rail_4: [9, 3, right, section 4]
        block.C5.1: [4, 5]
        block.rail_5: [9, 5, right, section 5]
        block.C6.1: [4, 7]
        block.rail_6: [9, 7, right, section 6]
        block.C7.1: [4, 9]
        block.rail_7: [9, 9, right, section 7]
  captions:
    - sheets: [block.post_6, power]
      text: Train X is in section 5, so section 4 is dead and two signals are at danger. Y's driver ignores them.
    - when: Y tripped
      camera: Y
      text: The rail under Y is dead, because the next section is blocked. Y loses power, and its brakes go on.
    - {when: [Y tripped, Y stopped], text: "Y is held on the dead rail, short of the next beam, as the placement rule requires."}
    - {when: Z stopped, text: "Z's driver obeys the signals, and waits at the one that protects Y."}
    - when: block.post_6.D dropped
      text: A flange cuts beam B6. Relay R6 drops, which kills section 5 and restores the post behind.
    - {when: Y released, camera: Y, text: "The section under Y is live again, and Y goes on."}

cases:
  three-trains:
    about: Y overruns one signal after another, and each time the dead section stops it short of the beam.
    actions: [{when: X passes block.exit, do: X drive 60 km/h}]
    expect:
      - {name: Y is stopped short of beam B4, tag: safety, event: Y stopped, before: Y passes block.post_4}
      - {name: Z is never tripped, tag: service, never: Z tripped}
      - {name: all three get through, tag: service, order: [X passes block.S7, Y passes block.S7, Z passes block.S7]}
      - {name: S4 protects Y, tag: safety, always: block.S4 danger, while: &Y_in_4 Y between block.post_4 and block.S5,
         delay: 1 s}
      - {name: S3 protects Y too, tag: safety, always: block.S3 danger, while: *Y_in_4, delay: 1 s}
      - {name: the section behind Y is dead, tag: safety, always: block.C3 dropped, while: *Y_in_4, delay: 1 s}
      - {name: S6 protects X, tag: safety, always: block.S6 danger, while: &X_in_6 X between block.post_6 and block.S7,
         delay: 1 s}
      - {name: S5 protects X too, tag: safety, always: block.S5 danger, while: *X_in_6, delay: 1 s}
      - {name: the section behind X is dead, tag: safety, always: block.C5 dropped, while: *X_in_6, delay: 1 s}
      - {name: S7 protects X to the end, tag: safety, always: block.S7 danger, since: X clears block.post_7,
         before: X passes block.exit}
      - {name: Y stays a beam behind X, tag: safety, never: Y passes block.post_5, before: X passes block.post_7}
      - {name: Y's motors are dead while it is held, tag: safety, always: Y_gear.motors dead, while: Y tripped, delay: 0.5 s}
      - {name: post 6 shows X, tag: service, always: block.post_6.occupied lit, while: *X_in_6, delay: 1 s}

  beam-too-near:
    about: >-
      The placement rule broken, with each beam 20 m inside its section. Y slides past beam B4 while X still
      holds that post restored, so the block forgets Y and clears the signal behind it.
    set:
      block.overlap: 20 m
      X.at: 560 m
      X.speed: 0 km/h
      Y.at: 300 m
      simulation.until: {when: block.S3 clear, after: 6 s}
    captions:
      - {when: block.S3 clear, text: "Y has slid past the beam, and the block has forgotten it: S3 clears behind Y."}
      - {when: [Y tripped, Y stopped], text: "Y stands beyond the beam, with no post to say that it is there."}
    expect:
      - {name: Y reaches the beam, tag: service, order: [Y tripped, Y passes block.post_4, Y stopped]}
      - {name: S3 clears behind it, tag: service, event: block.S3 clear}
      - {name: Y is still in section 4, tag: service, always: Y between block.S4 and block.S5, since: block.S3 clear}
