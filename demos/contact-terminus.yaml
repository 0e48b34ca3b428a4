format: 1
title: A terminus under the overhead-contact block (1931)
about: >-
  Fig. 3. The points choose which track's relay the entrance contacts reach, so a train gets the alarm only if the
  track that it is routed to is occupied, or blocked by hand. Board 60 shows the stationmaster all of it.
include: [contact-1931]

simulation:
  duration: 30 min
  until: {when: train stopped, after: 3 s}

tracks:
  track_31: {segments: [{straight: 1340 m}]}
  track_32: {leaves: points_71, segments: [{shift: 4.5 m, over: 40 m, turn: right}, {straight: 130 m}]}
  track_33: {leaves: points_72, segments: [{shift: 4.5 m, over: 40 m, turn: right}, {straight: 85 m}]}

vehicles:
  locomotive: {like: electric-locomotive, style: metro}

trains:
  train: {vehicles: [locomotive], track: track_31, at: 770 m, speed: 40 km/h}
  other: {vehicles: [locomotive], track: track_31, at: 1330 m, colour: "#8a2f2a"}

devices:
  station: {type: contact-station, track: track_31, at: 1000 m, board_at: 290 m}
  points_71: {type: points, label: points 71, track: track_31, at: 1170 m, lie: reverse}
  points_72: {type: points, label: points 72, track: track_32, at: 45 m}
  stop_31: {type: buffer-stop, track: track_31, at: 1338 m}
  stop_32: {type: buffer-stop, track: track_32, at: 168 m}
  stop_33: {type: buffer-stop, track: track_33, at: 123 m}
  gear: {type: contact-locomotive, train: train, at: 6.5 m}

wires:
  rails: [station.rails, gear.rails]
  wire_39: [station.plus, points_71.com]
  to_31: [points_71.normal, station.throat_1.to_31]
  wire_64: [points_71.reverse, points_72.com, station.board_1.lamp_53.a]
  to_32: [points_72.normal, station.throat_1.to_32]
  to_33: [points_72.reverse, station.throat_1.to_33]

# The train starts in the sector before the station, and another stands on track 31.
set: {station.throat_1.occupied: true, station.relay_45.held: true}

report: [train.stopping_distance, station.relay_55.working_current]

scenery:
  poles: {type: poles, track: track_31, at: 20 m, length: 1200 m, offset: 6 m}
  platform: {type: platform, track: track_31, at: 1250 m, length: 88 m, offset: 1.7 m}
  building: {type: building, track: track_31, at: 1305 m, length: 24 m, name: Terminus}

show:
  cameras:
    board: {look_at: station.board_1.panel, distance: 6.4 m, bearing: 180 deg, elevation: 3 deg, height: -1.1 m}
    train: {look_at: train, distance: 26 m, bearing: -55 deg, elevation: 16 deg, ahead: 3 m, height: 1 m}
    station: {look_at: stop_32, distance: 60 m, bearing: -28 deg, elevation: 16 deg, ahead: -28 m}
    contact_112: {look_at: station.throat_1.contact_112, close_up: true, see_through: false, distance: 11 m,
                bearing: -55 deg, elevation: 17 deg, lens: 19 deg, height: -0.3 m}
    contact_123: {look_at: station.throat_1.contact_123, close_up: true, see_through: false, distance: 11 m,
                bearing: -55 deg, elevation: 17 deg, lens: 19 deg, height: -0.3 m}
  scopes:
    - {title: Current in the alarm, traces: {gear.alarm_18.current: ""}}
    - {title: Current in relay 55, traces: {station.relay_55.current: ""}}
    - {title: Speed, traces: {train.speed: ""}, whole_run: true}
  controls:
    points_71 throw: Throw points 71
    points_72 throw: Throw points 72
    station.switch_76 toggle: Block track 31 (76)
    station.switch_77 toggle: Block track 32 (77)
    station.switch_78 toggle: Block track 33 (78)
    gear.reset press: Reset the alarm
  # The station's own sheet is track 32's. These are laid out alike, so the viewer turns to the one that acts.
  sheets:
    track_31:
      title: Track 31, and the points (Fig. 3)
      place:
        station.throat_1.contact_123.a: [0, 1, right, contact 123]
        station.throat_1.relay_46.1: [5, 1]
        station.relay_45: [13, 1]
        station.throat_1.contact_112.a: [0, 4, right, contact 112]
        station.throat_1.contact_114.a: [0, 6, right, contact 114]
        station.relay_45.2: [8, 5, left]
        station.throat_1.relay_46.2: [13, 5, left]
        station.throat_1.relay_46.3: [6, 8]
        station.switch_76.2: [13, 8]
        station.throat_1.to_31: [0, 11, right, from 81]
        station.throat_1.relay_46: [13, 11]
        station.relay_45.1: [6, 13]
        station.board_1.lamp_61: [13, 13, right, "61"]
        station.battery_34: [9, 16]
    track_33:
      title: Track 33, and the points (Fig. 3)
      place:
        station.throat_1.contact_123.a: [0, 1, right, contact 123]
        station.throat_1.relay_66.1: [5, 1]
        station.relay_65: [13, 1]
        station.throat_1.contact_112.a: [0, 4, right, contact 112]
        station.throat_1.contact_114.a: [0, 6, right, contact 114]
        station.relay_65.2: [8, 5, left]
        station.throat_1.relay_66.2: [13, 5, left]
        station.throat_1.relay_66.3: [6, 8]
        station.switch_78.2: [13, 8]
        station.throat_1.to_33: [0, 11, right, from 82]
        station.throat_1.relay_66: [13, 11]
        station.relay_65.1: [6, 13]
        station.board_1.lamp_63: [13, 13, right, "63"]
        station.battery_34: [9, 16]
  captions:
    - sheets: [station, gear]
      inset: board
      text: On board 60, red lamps show occupied tracks, and yellow ones the way that the points lie.
    - {when: station.throat_1.contact_112 closed, camera: train, text: "Bar 13 tests contact 112, for the track that the points select."}
    - {when: train alarm, camera: train, text: "The way ahead is blocked, so the contact is earthed. The alarm stops the train."}
    - {when: station.relay_55 set, camera: board, text: "Contact 123 changes relay 55 over: track 32 is taken, and lamp 62 lights."}
    - {when: station.board_1.lamp_51 dark, camera: board, text: "Contact 103 frees the sector behind, and lamp 51 goes out."}
    - {when: train passes points_71, camera: station, text: The train runs through the points.}
    - {when: station.relay_55 reset, camera: board, text: "On the way out, contact 123 frees track 32 again."}

cases:
  free-track:
    about: Routed to free track 32, the train enters, though track 31 is occupied.
    expect:
      - {name: there is no alarm, tag: service, never: train alarm}
      - {name: track 32 is taken, tag: safety, order: [station.board_1.lamp_62 lit, train passes points_71]}
      - {name: the sector is freed, tag: service, event: station.board_1.lamp_51 dark}
      - {name: the sector shows the train while it is there, tag: safety, always: station.board_1.lamp_51 lit,
         while: train between station.throat_1.contact_4 and station.throat_1.contact_112}
      - {name: track 32 stays taken, tag: safety, always: station.board_1.lamp_62 lit, since: train passes points_71}
      - {name: track 31 shows the other train, tag: safety, always: station.board_1.lamp_61 lit}
      - {name: the board shows points 71 reversed, tag: service, always: station.board_1.lamp_53 lit}
      - {name: it shows the route to track 32, tag: service, always: station.board_1.lamp_44 lit}

  occupied-track:
    about: Routed to track 31, the train gets the alarm at contact 112.
    set: {points_71.lie: normal}
    captions:
      - {sheets: [track_31, gear], text: "The points lie for track 31, where another train stands. Red lamp 61 shows it."}
      - when: train alarm
        camera: train
        text: Track 31 is occupied, so its relay 45 has earthed contact 112. The alarm stops the train outside the station.
    expect:
      - &warned {name: the train is warned and stops, tag: service, order: [train alarm, train stopped]}
      - &outside {name: it stays outside, tag: safety, never: train passes station.throat_1.contact_123}
      - &held {name: the alarm holds itself on, tag: service, always: gear.horn sounding, since: train alarm}
      - {name: the board shows the route to track 31, tag: service, always: station.board_1.lamp_52 lit}

  blocked-by-hand:
    about: Track 32 is empty, but the stationmaster has closed switch 77.
    set: {station.switch_77.closed: true}
    captions:
      - when: train alarm
        camera: train
        text: Track 32 is empty, but the stationmaster's switch 77 has earthed contact 112. The alarm stops the train.
    expect: [*warned, *outside, *held]

  departure:
    about: A train leaves track 32. The same contacts, met in the other order, block the sector and free the track.
    set:
      train.track: track_32
      train.at: 90 m
      train.facing: backward
      station.throat_1.occupied: false
      station.relay_55.held: true
      simulation.until: {when: train clears station.throat_1.contact_112}
    expect:
      - {name: there is no alarm, tag: service, never: train alarm}
      - {name: the sector is blocked first, tag: safety, order: [station.board_1.lamp_51 lit, station.board_1.lamp_62 dark]}
      - {name: it is blocked at its other end while the train is in it, tag: safety,
         always: station.throat_1.sector.near.relay set,
         while: train between station.throat_1.contact_4 and station.throat_1.contact_123}

  departure-refused:
    about: A train leaves track 31 while another is in the sector. It gets the alarm at contact 114.
    set: {train.at: 1165 m, train.facing: backward, other.at: 900 m, points_71.lie: normal}
    captions:
      - {camera: train, text: "A train leaves track 31, while another stands in the sector ahead."}
      - when: train alarm
        camera: train
        text: The sector is occupied, so its relay 35 has earthed contact 114. The alarm holds the train in the station.
    expect:
      - *warned
      - {name: the alarm holds its brakes on, tag: safety, always: train tripped, since: train alarm, delay: 0.5 s}
      - {name: the sector stays blocked, tag: safety, always: station.throat_1.sector.far.relay set}
