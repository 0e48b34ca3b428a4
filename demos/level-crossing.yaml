format: 1
title: A pedal-worked level crossing (1962)
about: >-
  Each approach has a box 2, which raises its own disc at the road, so that road users see from which side the train
  comes. The dampers are reversed: a departing train treads the far box backwards, too briefly to raise its disc.
include: [pedal-1962]

simulation:
  duration: 30 min
  until: [{when: [train clears road, train clears east_box], after: 3 s},
          {when: [train clears road, train clears west_box], after: 3 s}]

tracks:
  line: {segments: [{straight: 2 km}]}

trains:
  train: {vehicles: [tender-engine, coach], at: 635 m, speed: 40 km/h, driver: ignore}

devices:
  road: {type: casing, at: 1000 m, height: -40 mm, length: 7 m, width: 160 m, thickness: 0.9 m, colour: "#55585e"}

  west_box: {type: pedal-box, at: 650 m}
  from_west: {type: disc, label: from the left, at: 995.5 m, offset: -4.5 m, yaw: 90 deg, stops_trains: false,
              damper: slow-up, damper_time: 8 s}
  west_release: {type: pedal-release, at: 1170 m}
  west_wire: {type: pull-wire, pulled_by: west_box.coupling_13, pulls: from_west, at: 650 m, offset: 1.7 m}
  west_cable: {type: pull-wire, pulled_by: west_release.pedal_27, pulls: west_box.latch_20}

  east_box: {type: pedal-box, at: 1350 m, facing: backward}
  from_east: {type: disc, label: from the right, at: 1005.5 m, offset: -4.5 m, yaw: 90 deg, stops_trains: false,
              damper: slow-up, damper_time: 8 s}
  east_release: {type: pedal-release, at: 830 m, facing: backward}
  east_wire: {type: pull-wire, pulled_by: east_box.coupling_13, pulls: from_east, at: 1350 m, offset: -1.7 m}
  east_cable: {type: pull-wire, pulled_by: east_release.pedal_27, pulls: east_box.latch_20}

measures:
  west_warning: {start: from_west danger, end: train passes road}
  east_warning: {start: from_east danger, end: train passes road}

report: [west_warning, east_warning, from_west.top_angle, from_east.top_angle]

scenery:
  crossing: {type: road, at: 996.5 m, closed_by: [from_west, from_east]}
  keeper: {type: building, at: 1010 m, length: 7 m, offset: 6 m, width: 5 m, height: 3.8 m}

show:
  cameras:
    train: {look_at: train, distance: 32 m, bearing: -45 deg, elevation: 12 deg}
    road: {look_at: road, distance: 24 m, bearing: -90 deg, elevation: 7 deg, height: 1.8 m}
    west_box: {look_at: west_box, close_up: true, cutaway: 0.5 m, distance: 5.2 m, bearing: -90 deg, elevation: 29 deg,
               lens: 12.5 deg, offset: 0.7 m, height: -0.27 m}
    east_box: {look_at: east_box, close_up: true, cutaway: 0.5 m, distance: 5.2 m, bearing: -90 deg, elevation: 29 deg,
               lens: 12.5 deg, offset: 0.7 m, height: -0.27 m}
  scopes:
    - {title: Discs, traces: {from_west.angle: from the left, from_east.angle: from the right}, whole_run: true}
    - {title: Pull on the wires, traces: {west_wire.tension: left, east_wire.tension: right}, whole_run: true}
  controls: {train.speed: Speed}
  captions:
    - {when: train passes road, text: The disc stays up while the train crosses.}

cases:
  from-west:
    about: A train from the left raises the left-hand disc alone.
    captions:
      - {when: west_box.latch_20 latched, text: "350 m from the road, the wheels latch pedal 5."}
      - {when: train clears west_box, camera: road, text: The left-hand disc rises against its damper.}
      - {when: [from_west danger, from_west clear], text: "Past the road, the train treads box 4, and the disc drops."}
    expect:
      - {name: the road is warned in time, tag: safety, measure: west_warning, min: 5 s}
      - {name: until the train is past, tag: safety, always: from_west danger, since: from_west danger,
         before: train clears road}
      - {name: the disc drops again, tag: service, measure: from_west.angle, max: 15 deg}
      - {name: the other disc stays down, tag: service, never: from_east danger}

  from-east:
    about: A train from the right raises the right-hand disc alone.
    set: {train.at: 1365 m, train.facing: backward}
    captions:
      - {when: east_box.latch_20 latched, text: "350 m from the road, the wheels latch pedal 5."}
      - {when: train clears east_box, camera: road, text: The right-hand disc rises against its damper.}
      - {when: [from_east danger, from_east clear], text: "Past the road, the train treads box 4, and the disc drops."}
    expect:
      - {name: the road is warned in time, tag: safety, measure: east_warning, min: 5 s}
      - {name: until the train is past, tag: safety, always: from_east danger, since: from_east danger,
         before: train clears road}
      - {name: the disc drops again, tag: service, measure: from_east.angle, max: 15 deg}
      - {name: the other disc stays down, tag: service, never: from_west danger}
