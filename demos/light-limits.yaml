format: 1
title: How the light-beam block fails (1929)
about: >-
  The patent says that any failure is safe, because a dark cell sets its signal to danger. But a dark cell also tells
  the post behind that a train has left its section.
include: [light-1929]

simulation:
  duration: 1 min
  until: {when: second collision, after: 1 s}

tracks:
  line: {segments: [{straight: 1 km}]}

trains:
  first: {vehicles: [tender-engine], at: 220 m}
  second: {vehicles: [tender-engine], at: 94 m, speed: 40 km/h, start_speed: 0 km/h, colour: "#5a1f24"}

devices:
  block: {type: light-steam-block, at: 100 m, sections: 2, length: 150 m}
  second_stop: {type: light-train-stop, train: second, at: 0.6 m, height: 90 mm}

# The first engine stands in section 1.
set: {block.post_1.free: false}

scenery:
  poles: {type: poles, at: 10 m, length: 600 m, offset: 6 m}

show:
  cameras:
    entry: {look_at: block.signal_1, distance: 34 m, bearing: -160 deg, elevation: 9 deg, ahead: 2 m, height: 2 m}
    first: {look_at: first, distance: 34 m, bearing: -45 deg, elevation: 12 deg, ahead: -6 m}
  scopes:
    - {title: Light on the second post's cell, traces: {block.post_2.detector.beam.light: ""}, whole_run: true}
    - {title: Speeds, traces: {first.speed: first, second.speed: second}, whole_run: true}

cases:
  dead-lamp:
    about: >-
      The design's own limit. The lamp of post 2 fails, which clears signal 1 with an engine still in its section.
      The case expects the collision that follows.
    faults: [block.post_2.detector.beam:lamp-out@3 s]
    captions:
      - {sheets: [block.post_1], text: "An engine stands in section 1, and a second waits at signal 1."}
      - {when: block.signal_1 clear, text: "The design fails: post 2's lamp has died, and post 1 takes that for a train leaving."}
      - {when: second passes block.post_1, camera: first, text: "Signal 1 showed clear, so the second engine is in the occupied section."}
      - {when: second collision, text: One dead lamp has caused a collision.}
    expect:
      - {name: signal 1 is at danger while the lamp burns, tag: safety, always: block.signal_1 danger, before: 3 s}
      - {name: the dead lamp sets signal 2, tag: safety, always: block.signal_2 danger, since: 3 s, delay: 0.5 s}
      - {name: signal 2 is clear until then, tag: service, always: block.signal_2 clear, before: 3 s}
      - {name: signal 1 clears and the engines collide, tag: service, order: [block.signal_1 clear, second collision]}
