format: 1
title: The light-beam block on a steam railway (1929)
about: >-
  Fig. 4. A train's flanges set the signal and knife behind it. The same detectors lock the points ahead of the
  train and sound a fog signal.
include: [light-1929]

simulation: {duration: 4 min}

tracks:
  line: {segments: [{straight: 5 km}]}
  siding: {leaves: points, segments: [{shift: 4 m, over: 45 m, turn: right}, {straight: 60 m}]}

trains:
  first: {vehicles: [tender-engine], track: line, at: 270 m, speed: 30 km/h}
  second: {vehicles: [tender-engine], track: line, at: 20 m, speed: 40 km/h, driver: ignore, colour: "#5a1f24"}

devices:
  block: {type: light-steam-block, track: line, at: 200 m, sections: 3, protected: 1, length: 250 m}
  first_stop: {type: light-train-stop, train: first, at: 0.6 m, height: 90 mm}
  second_stop: {type: light-train-stop, train: second, at: 0.6 m, height: 90 mm}

  points: {type: points, label: points, track: line, at: 400 m}
  lock: {type: points-lock, label: points lock, locks: points}
  fog_detector: {type: light-detector, track: line, at: 150 m}
  fog_signal: {type: horn, label: fog signal, track: line, at: 165 m, offset: 2.6 m}
  fog_timer: {type: timed-relay, label: fog timer, poles: 1, off_delay: 2 s}

wires:
  # The lock is held back only while the first section is free.
  lock_feed: [block.post_1.plus, block.post_1.D.com3]
  lock_line: [block.post_1.D.no3, lock.a]
  lock_return: [lock.b, block.post_1.minus]
  # A flange at the fog detector sounds the horn if that section is occupied.
  fog_loop: [fog_detector.loop_a, fog_detector.loop_b]
  fog_feed: [fog_detector.plus, fog_detector.box.relay.com1, fog_timer.com1]
  fog_pulse: [fog_detector.box.relay.nc1, fog_timer.a]
  fog_line: [fog_timer.no1, block.post_1.D.com4]
  fog_horn: [block.post_1.D.nc4, fog_signal.a]
  fog_return: [fog_signal.b, fog_timer.b, fog_detector.minus]

report: [second.stopping_distance, block.knife_1.clearance]

scenery:
  poles: {type: poles, track: line, at: 110 m, length: 1200 m, offset: 6 m}
  platform: {type: platform, track: line, at: 10 m, height: 0.75 m}
  station: {type: building, track: line, at: 33 m}

show:
  cameras:
    first: {look_at: first, distance: 30 m, bearing: -45 deg, elevation: 12 deg}
    entry: {look_at: block.signal_1, distance: 34 m, bearing: -22 deg, elevation: 9 deg, ahead: -8 m, height: 2 m}
    knife: {look_at: block.knife_1, close_up: true, distance: 2.6 m, bearing: -48 deg, elevation: 20 deg,
            lens: 17 deg, height: -70 mm}
  scopes:
    - {title: Light on the first post's cell, traces: {block.post_1.detector.beam.light: ""}}
    - {title: Speeds, traces: {first.speed: first, second.speed: second}, whole_run: true}
  controls: {points throw: Throw the points, second_stop.cab.reset press: Reset the second engine}
  captions:
    - {sheets: [block.post_1], text: "The first engine has passed signal 1, and nears that section's beam."}
    - {when: block.signal_1 danger, text: "Its flange cuts the beam. Signal 1 goes to danger, its knife rises, and the points lock."}
    - {when: points refused, text: "The signalman tries the points in front of the train, and cannot move them."}
    - {when: fog_signal sounding, camera: entry, text: "The second engine nears the signal at danger, and the fog signal sounds."}
    - {when: second_stop.beam blocked, text: "Its driver takes no notice, so the knife cuts the engine's beam."}
    - when: second tripped
      camera: second
      text: The second engine's brakes go on. The knife was up because the first engine was in the section ahead.
    - {when: [block.signal_1 danger, block.signal_1 clear], text: "The first engine is far enough ahead, and signal 1 clears."}
    - when: [block.signal_1 danger, block.signal_1 clear, block.signal_1 danger]
      text: The second engine cuts the beam in its turn. Signal 1 protects it, with the first only a section ahead.

cases:
  following:
    about: >-
      The second driver ignores the fog signal and the semaphores. A knife stops the engine short of the beam at
      signal 1, and again at signal 2.
    set:
      simulation.until: {when: first clears block.exit}
    actions:
      - {when: lock locked, after: 3 s, do: points throw}
      - {when: [block.signal_1 danger, block.signal_1 clear], after: 2 s, do: second_stop.cab.reset press}
    expect:
      - name: the second engine is warned and stopped
        tag: safety
        order: [block.signal_1 danger, fog_signal sounding, second tripped, second stopped]
      - {name: the fog signal waits for it, tag: service, never: fog_signal sounding, before: second passes fog_detector}
      - {name: the points stay locked, tag: safety, never: points moving}
      - {name: the first engine runs freely, tag: service, never: first tripped}
      - {name: the second goes on once reset, tag: service, event: second passes block.post_1}
      - {name: signal 1 protects the first engine, tag: safety, always: block.signal_1 danger,
         while: &first_in_1 first between block.post_1 and block.signal_2, delay: 1 s}
      - {name: signal 2 protects it, tag: safety, always: block.signal_2 danger,
         while: &first_in_2 first between block.post_2 and block.signal_3, delay: 1 s}
      - {name: signal 3 protects it, tag: safety, always: block.signal_3 danger, since: first clears block.post_3,
         before: first passes block.exit}
      - {name: signal 1 protects the second engine, tag: safety, always: block.signal_1 danger,
         while: &second_in_1 second between block.post_1 and block.signal_2, delay: 1 s}
      - {name: the engines never share section 1, tag: safety, never: *second_in_1, while: *first_in_1}
      - {name: nor section 2, tag: safety, never: second between block.post_2 and block.signal_3, while: *first_in_2}
      - {name: the points are locked in front of a train, tag: safety, always: lock locked, while: *first_in_1, delay: 1 s}
      - {name: they are free once it has left, tag: service, order: [lock locked, lock unlocked]}
      - {name: post 1 shows its train, tag: service, always: block.post_1.occupied lit, while: *first_in_1, delay: 1 s}
      - name: the signals clear behind the first engine
        tag: service
        order: [block.signal_1 danger, block.signal_1 clear, block.signal_2 clear, block.signal_3 clear]
