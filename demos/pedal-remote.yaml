format: 1
title: Working a pedal indicator from afar (1962)
about: >-
  Three boxes work three discs over 2 km: by plain wire, by the patent's hydraulic link, and by its electric one.
  The links are that long, though drawn short. At that distance the wire's stretch swallows the pedal's stroke.
include: [pedal-1962]

simulation:
  duration: 2 min
  until: [{when: [pipe_disc danger, pipe_disc clear], after: 3 s}]

tracks:
  line: {segments: [{straight: 3 km}]}

trains:
  train: {vehicles: [metro-car], at: 96 m, speed: 25 km/h, driver: ignore}

devices:
  wire_box: {type: pedal-box, at: 100 m}
  wire_disc: {type: disc, label: wire, at: 130 m, offset: 3 m, stops_trains: false}
  wire_14: {type: pull-wire, pulled_by: wire_box.coupling_13, pulls: wire_disc, length: 2 km}

  pipe_box: {type: pedal-box, at: 103 m}
  pipe_disc: {type: disc, label: hydraulic, at: 130 m, offset: 5.5 m, stops_trains: false}
  pipe_release: {type: pedal-release, at: 280 m}
  pipe_14: {type: hydraulic-link, pulled_by: pipe_box.coupling_13, pulls: pipe_disc, length: 2 km}
  pipe_23: {type: hydraulic-link, pulled_by: pipe_release.pedal_27, pulls: pipe_box.latch_20, length: 2 km}

  line_box: {type: pedal-box, at: 106 m, spring: 800 N}
  line_disc: {type: disc, label: electric, at: 130 m, offset: 8 m, stops_trains: false}
  line_release: {type: pedal-release, at: 283 m}
  link: {type: pedal-electric-link, pedal_5: line_box.pedal_5, latch: line_box.latch_20,
         pedal_27: line_release.pedal_27, disc: line_disc}

report: [wire_disc.top_angle, pipe_disc.top_angle, line_disc.top_angle, pipe_23.peak_force]

scenery:
  poles: {type: poles, at: 20 m, length: 600 m, offset: 11 m}

show:
  cameras:
    discs: {look_at: pipe_disc, distance: 15 m, bearing: 172 deg, elevation: 6 deg, height: 1.8 m, offset: -1 m}
    box: {look_at: line_box, close_up: true, cutaway: 0.5 m, distance: 5.2 m, bearing: -90 deg, elevation: 29 deg,
          lens: 12.5 deg, offset: 0.7 m, height: -0.27 m}
  scopes:
    - {title: Discs, traces: {wire_disc.angle: wire, pipe_disc.angle: hydraulic, line_disc.angle: electric},
       whole_run: true}
  captions:
    - {when: link.set closed, text: "Pedal 5 closes a contact, and the line wire works a drive at the disc."}
    - {when: pipe_disc danger, text: "The hydraulic disc follows, once the column of liquid has got moving."}
    - {when: link.free closed, text: "The train treads each box 4, and the discs sink."}

expect:
  - {name: plain wire cannot hold its disc up, tag: service, measure: wire_disc.angle, max: 55 deg}
  - {name: it jerks the disc up and lets it droop, tag: service, order: [wire_disc danger, wire_disc drooping]}
  - {name: its box has latched all the same, tag: service, always: wire_box.latch_20 latched, since: train passes pipe_release}
  - {name: the hydraulic link works, tag: safety, order: [pipe_disc danger, train passes pipe_release, pipe_disc clear]}
  - {name: the electric link works, tag: safety, order: [line_disc danger, train passes line_release, line_disc clear]}
  - {name: the hydraulic disc stays up until box 4, tag: safety, always: pipe_disc danger, since: 8 s,
     before: train passes pipe_release}
  - {name: so does the electric one, tag: safety, always: line_disc danger, since: 8 s, before: train passes line_release}
