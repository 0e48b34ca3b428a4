format: 1
title: The overhead-contact block (1931)
about: >-
  Three overlapping sectors. A locomotive's own generator sends a pulse through a hanging contact, which changes over
  a relay at each end of the sector. A second locomotive then finds its alarm circuit earthed.
include: [contact-1931]

simulation:
  duration: 1 h
  until:
    - {when: [second alarm, second stopped], after: 1 s}

tracks:
  line: {segments: [{straight: 30 km}]}

vehicles:
  locomotive: {like: electric-locomotive, style: metro}

trains:
  first: {vehicles: [locomotive], at: 680 m, speed: 60 km/h}
  second: {vehicles: [locomotive], at: 100 m, speed: 0 km/h, colour: "#8a2f2a"}

devices:
  block: {type: contact-line, at: 1000 m, sectors: 3}
  first_gear: {type: contact-locomotive, train: first, at: 6.5 m}
  second_gear: {type: contact-locomotive, train: second, at: 6.5 m}

wires:
  rails: [block.rails, first_gear.rails, second_gear.rails]

report: [block.sector_1.contact_3.shortest_pulse, block.sector_1.near.relay.working_current,
         block.sector_1.far.relay.working_current, first.stopping_distance, second.stopping_distance]

scenery:
  poles: {type: poles, at: 20 m, length: 5 km, offset: 6 m}

show:
  cameras:
    first: {look_at: first, distance: 26 m, bearing: -55 deg, elevation: 16 deg, ahead: 3 m, height: 1 m}
    second: {look_at: second, distance: 26 m, bearing: -55 deg, elevation: 16 deg, ahead: 3 m, height: 1 m}
    contact_3: {look_at: block.sector_1.contact_3, close_up: true, see_through: false, distance: 11 m,
                bearing: -55 deg, elevation: 17 deg, lens: 19 deg, height: -0.3 m}
    contact_2: {look_at: block.contact_2, close_up: true, see_through: false, distance: 11 m,
                bearing: -55 deg, elevation: 17 deg, lens: 19 deg, height: -0.3 m}
    contact_4: {look_at: block.contact_4, close_up: true, see_through: false, distance: 11 m,
                bearing: -55 deg, elevation: 17 deg, lens: 19 deg, height: -0.3 m}
  scopes:
    - {title: Sector 1's relays, traces: {block.sector_1.near.relay.current: "5:", block.sector_1.far.relay.current: "105:"}}
    - {title: Lift of contact 3, traces: {block.sector_1.contact_3.travel: ""}}
    - {title: Speeds, traces: {first.speed: first, second.speed: second}, whole_run: true}
  controls:
    second_gear.reset press: Reset the second's alarm
    first_gear.reset press: Reset the first's alarm
    block.sector_1.contact_3.height: Height of contact 3
    first.speed: Speed
  captions:
    - {sheets: [block.sector_1.near, first_gear], text: "The locomotive's generator is live on its roof bars."}
    - when: block.sector_1.contact_3 closed
      text: Bar 12 lifts contact 3. The pulse divides between the relays at the sector's two ends.
    - {when: block.sector_1.near.relay set, text: "Both relays change over. The sector is blocked from either end."}
    - {when: block.sector_1.near.relay reset, text: "A second pulse changes them back, and sector 1 is free."}
    - when: second alarm
      camera: second
      text: The sector ahead is blocked, so its contact is earthed. Bar 13 touches that, and the alarm stops the second train.
    - when: first alarm
      camera: first
      text: The sector ahead is blocked, so its contact is earthed. Bar 13 touches that, and the alarm stops the first train.

cases:
  free:
    about: One train blocks and frees each sector in turn.
    set: {simulation.until: {when: first clears block.contact_102}}
    expect:
      - name: it does not run through a sector that shows free
        tag: safety
        never: first passes block.contact_112_1
        before: block.sector_1.far.relay set
      - &quiet {name: there is no alarm, tag: service, never: first alarm}
      - &freed_1 {name: sector 1 is blocked and freed, tag: service,
                  order: [block.sector_1.far.relay set, block.sector_1.far.relay reset]}
      - &freed_2 {name: sector 2 is blocked and freed, tag: service,
                  order: [block.sector_2.far.relay set, block.sector_2.far.relay reset]}
      - &freed_3 {name: sector 3 is blocked and freed, tag: service,
                  order: [block.sector_3.far.relay set, block.sector_3.far.relay reset]}
      - &near_1 {name: sector 1 is blocked at its near end while the train is in it, tag: safety,
                 always: block.sector_1.near.relay set,
                 while: &in_1 first between block.contact_4 and block.sector_2.contact_3}
      - &far_1 {name: sector 1 is blocked at its far end too, tag: safety, always: block.sector_1.far.relay set,
                while: *in_1}
      - &near_2 {name: sector 2 is blocked at its near end while the train is in it, tag: safety,
                 always: block.sector_2.near.relay set,
                 while: &in_2 first between block.sector_1.contact_103 and block.sector_3.contact_3}
      - &far_2 {name: sector 2 is blocked at its far end too, tag: safety, always: block.sector_2.far.relay set,
                while: *in_2}
      - &near_3 {name: sector 3 is blocked at its near end while the train is in it, tag: safety,
                 always: block.sector_3.near.relay set,
                 while: &in_3 first between block.sector_2.contact_103 and block.contact_104}
      - &far_3 {name: sector 3 is blocked at its far end too, tag: safety, always: block.sector_3.far.relay set,
                while: *in_3}

  free-backward:
    about: The same, from the other end.
    set: {first.at: 3770 m, first.facing: backward, simulation.until: {when: first clears block.contact_2}}
    expect:
      - name: it does not run through a sector that shows free
        tag: safety
        never: first passes block.contact_114_2
        before: block.sector_3.near.relay set
      - *quiet
      - *freed_1
      - *freed_2
      - *freed_3
      - *near_1
      - *far_1
      - *near_2
      - *far_2
      - *near_3
      - *far_3

  following:
    about: The first train stands in sector 1. The second gets the alarm at contact 2, and stops short of contact 3.
    set: {second.at: 200 m, second.speed: 60 km/h}
    actions: [{when: first passes block.contact_4, do: first brake}]
    expect:
      - {name: the second train is warned and stops, tag: service, order: [second alarm, second stopped]}
      - {name: it stays out of the sector, tag: safety, never: second passes block.sector_1.contact_3}
      - *near_1
      - *far_1
      - &held {name: the alarm holds itself on, tag: service, always: second_gear.horn sounding, since: second alarm}
      - {name: the first gets no alarm, tag: service, never: first alarm}

  opposing:
    about: The second train comes from the other end. It passes sectors 3 and 2, and gets the alarm before sector 1.
    set: {second.at: 3770 m, second.facing: backward, second.speed: 60 km/h}
    actions: [{when: first passes block.contact_4, do: first brake}]
    expect:
      - {name: the second train is warned and stops, tag: service, order: [second alarm, second stopped]}
      - {name: it stays out of the sector, tag: safety, never: second passes block.sector_1.contact_103}
      - *near_1
      - *far_1
      - *held
      - {name: it gets no alarm until then, tag: service, never: second alarm, before: block.sector_3.far.relay reset}
      - {name: the first gets no alarm, tag: service, never: first alarm}

  joint:
    about: Fig. 2. The first train stands in sector 2. The second, in sector 1, gets the alarm at contact 112.
    set:
      first.at: 1900 m
      first.speed: 0 km/h
      second.at: 1480 m
      second.speed: 60 km/h
      block.sector_1.occupied: true
      block.sector_2.occupied: true
    captions:
      - {camera: second, text: "The second train nears sector 2, in which the first stands."}
    expect:
      - {name: the second train is warned and stops, tag: service, order: [second alarm, second stopped]}
      - {name: it stays out of the sector, tag: safety, never: second passes block.sector_2.contact_3}
      - *near_2
      - *far_2
      - {name: the alarm holds its brakes on, tag: safety, always: second tripped, since: second alarm, delay: 0.5 s}

  long-sector:
    about: >-
      What resistor 28 is for. It matches 3 km of line wire, so the far relay gets its share of the pulse, and a train
      from that end is warned.
    set: {block.sectors: 1, block.length: 3 km, first.at: 985 m, second.at: 4400 m, second.facing: backward,
          second.speed: 60 km/h}
    actions: [{when: first passes block.contact_4, do: first brake}]
    captions:
      - {when: block.sector_1.far.relay set, text: "Resistor 28 matches 3 km of line wire, so both relays get the same current."}
    expect:
      - {name: the sector is blocked at its far end, tag: safety, always: block.sector_1.far.relay set,
         while: first between block.contact_4 and block.contact_104}
      - {name: the second train is warned and stops, tag: service, order: [second alarm, second stopped]}
      - {name: it stays out of the sector, tag: safety, never: second passes block.sector_1.contact_103}
      # By Ohm's law, 110 V across 203 ohm and two branches of 65 ohm gives each relay 0.23 A.
      - {name: the near relay gets half of the pulse, tag: service, measure: block.sector_1.near.relay.working_current,
         min: 0.21 A, max: 0.25 A}
      - {name: so does the far relay, tag: service, measure: block.sector_1.far.relay.working_current,
         min: 0.21 A, max: 0.25 A}
