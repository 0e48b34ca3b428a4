format: 1
title: The pedal box and its disc (1962)
about: >-
  Fig. 2. Each flange treads pedal 6 and then pedal 5. Whichever is trodden last decides: pedal 5 stays latched
  and holds up a disc at the next station, and pedal 6 withdraws the latch.
include: [pedal-1962]

simulation:
  duration: 1 h
  until: {when: train clears box, after: 3 s}

tracks:
  line: {segments: [{straight: 3 km}]}

trains:
  train: {vehicles: [metro-car], at: 993 m, speed: 15 km/h, driver: ignore}

devices:
  box: {type: pedal-box, at: 1000 m, depth: 13 mm}
  disc: {type: disc, label: 3 disc, at: 1300 m, facing: backward, offset: -2.3 m}
  release: {type: pedal-release, at: 1320 m}
  wire_14: {type: pull-wire, pulled_by: box.coupling_13, pulls: disc, at: 1000 m, offset: 1.7 m, height: -0.1 m}
  cable_23: {type: pull-wire, pulled_by: release.pedal_27, pulls: box.latch_20, at: 1000 m, offset: 1.6 m,
             height: -0.1 m}

tolerances:
  box.depth: ± 2.5 mm
  train.wheel_wear: 0 mm..8 mm
  wire_14.temperature: 9 °C..21 °C
  cable_23.temperature: 9 °C..21 °C

report: [box.pedal_5.max_travel, box.pedal_5.impact_speed, box.pedal_5.peak_force, box.pedal_6.strokes,
         wire_14.peak_force, disc.top_angle, disc.flap, disc.angle]

show:
  cameras:
    wide: {look_at: box, distance: 20 m, bearing: -42 deg, elevation: 16 deg, ahead: -4 m, height: 1 m}
    box: {look_at: box, close_up: true, cutaway: 0.5 m, distance: 5.2 m, bearing: -90 deg, elevation: 29 deg,
          lens: 12.5 deg, offset: 0.7 m, height: -0.27 m}
    disc: {look_at: disc, distance: 9 m, bearing: 165 deg, elevation: 8 deg, height: 1.7 m}
    release: {look_at: release, close_up: true, cutaway: 0.5 m, distance: 4 m, bearing: -90 deg, elevation: 27 deg,
              lens: 13 deg, offset: 0.7 m, height: -0.15 m}
  scopes:
    - {title: Pedals, traces: {box.pedal_5.travel: "5:", box.pedal_6.travel: "6:"}}
    - {title: Pull on wire 14, traces: {wire_14.tension: ""}}
    - {title: "The disc's angle, 300 m away", traces: {disc.angle: ""}, whole_run: true}
  controls: {train.speed: Speed, box.depth: Pedal depth, wire_14.temperature: Temperature of wire 14}
  captions:
    - {when: box.pedal_6 pressed, camera: box, text: "A flange treads pedal 6, whose crank draws the red latch back."}
    - when: box.latch_20 latched
      camera: box
      text: A flange treads pedal 5. Its crank pulls wire 14, and the latch snaps under the crank's tail.

cases:
  forward:
    about: The last wheel treads pedal 5 last, so the disc stays up.
    captions:
      - {when: train clears box, camera: disc, text: "Pedal 5 was trodden last. At the next station, the disc stays up."}
    expect:
      - {name: the disc goes up, tag: safety, event: disc danger}
      - {name: it is up at the end, tag: safety, measure: disc.angle, min: 55 deg}
      - {name: the latch holds, tag: safety, never: box.latch_20 unlatched, since: train clears box}
      - {name: the disc stays up, tag: safety, always: disc danger, since: train clears box, delay: 1 s}

  backward:
    about: The last wheel treads pedal 6 last, so the disc sinks again.
    set:
      train.facing: backward
      train.at: 1007 m
      simulation.until: {when: train clears box, after: 17 s}
    captions:
      - {when: train clears box, camera: disc, text: "Pedal 6 was trodden last. The disc sinks against its damper."}
    expect:
      - {name: pedal 5 raises the disc and it sinks again, tag: service, order: [disc danger, disc clear]}
      - {name: the latch stays off, tag: service, always: box.latch_20 unlatched, since: train clears box}
      - {name: the disc is down at the end, tag: service, measure: disc.angle, max: 15 deg}

  release:
    about: The train reaches the next station, where pedal 27 draws the latch through cable 23.
    set:
      train.speed: 40 km/h
      simulation.until: {when: train clears release, after: 17 s}
    captions:
      - {when: train clears box, camera: disc, text: The disc stays up while the train is in the section.}
      - {when: release.pedal_27 pressed, camera: release, text: "Pedal 27 pulls cable 23, which draws the latch 320 m away."}
      - {when: train clears release, camera: disc, text: The disc sinks.}
    expect:
      - name: the disc is up until the train arrives
        tag: safety
        order: [disc danger, train passes release]
      - {name: it does not clear before, tag: safety, never: disc clear, since: disc danger, before: train passes release}
      - {name: it is fully up all that time, tag: safety, always: disc danger, since: train clears box,
         before: train passes release, delay: 1 s}
      - {name: it does not flap with the axles, tag: service, measure: disc.flap, max: 10 deg}
      - {name: it is down at the end, tag: service, measure: disc.angle, max: 15 deg}
