format: 1
like: contact-block
title: How the overhead-contact block fails (1931)
about: >-
  A contact that is missed, an alarm that is ignored, pulses that come twice, trains that enter at once, and trains
  that are too long or too close. A case of the design's own limits passes by showing the failure.

cases:
  contact-too-high:
    about: Bar 12 misses contact 3, so the sector is not blocked, and contact 4 raises the alarm.
    set: {block.sector_1.contact_3.height: 4.32 m, simulation.until: {when: first stopped}}
    expect:
      - {name: contact 4 raises the alarm, tag: safety, order: [block.contact_4 closed, first alarm, first stopped]}
      - {name: and the brake goes on by itself, tag: safety, event: first tripped}

  alarm-ignored:
    about: >-
      The design's own limit. With no brakes on its alarm, the second train runs on, and its pulse frees the sector.
      The case expects the collision.
    set:
      second.at: 200 m
      second.speed: 60 km/h
      second.driver: ignore
      second_gear.brakes: false
      simulation.until: {when: second collision, after: 1 s}
    actions: [{when: first passes block.contact_4, do: first brake}]
    captions:
      - {when: block.sector_1.near.relay reset, text: "The design fails: the second train's pulse frees the occupied sector."}
    expect:
      - {name: the sector is freed with two trains in it, tag: service, order: [second alarm, block.sector_1.near.relay reset]}
      - {name: they collide, tag: service, event: second collision}

  bouncing:
    about: The design's own limit. Contact 3 bounces, and the relays change over twice. Contact 4 catches it.
    set:
      block.sector_1.contact_3.bounces: 1
      block.sector_1.contact_3.bounce_time: 100 ms
      simulation.until: {when: first stopped}
    expect: &twice
      - name: the sector is blocked and freed at once
        tag: service
        order: [block.sector_1.near.relay set, block.sector_1.near.relay reset, first alarm]
      - {name: the train stands in a sector that shows free, tag: service, always: block.sector_1.near.relay reset,
         while: first between block.contact_4 and block.contact_112_1}

  double-headed:
    about: The design's own limit. A second locomotive's bars change the relays over again.
    set:
      first.vehicles: [locomotive, locomotive]
      second_gear.train: first
      second_gear.car: 2
      simulation.until: {when: first stopped}
    expect: *twice

  both-at-once:
    about: >-
      The design's own limit. Two trains pass the warning contacts before either has blocked the sector, so the second
      pulse frees it. The first is already past contact 4, and the case expects it to hit the second head-on.
    set:
      block.sectors: 1
      second.at: 2320 m
      second.facing: backward
      second.speed: 60 km/h
      simulation.duration: 2 min
      simulation.until: {when: first collision, after: 1 s}
    actions: [{when: first collision, do: [first brake, second brake]}]
    captions:
      - {when: block.sector_1.near.relay reset, text: "The design fails: a train that was too early to be warned enters at the far end, and frees the sector."}
      - {when: second stopped, text: "Contact 104 has stopped the second train. Nothing is left to warn the first."}
    expect:
      - name: the sector is blocked and freed, one train is stopped, and the other hits it
        tag: service
        order: [block.sector_1.near.relay set, block.sector_1.near.relay reset, second alarm, first collision]
      - {name: the first train gets no alarm, tag: service, never: first alarm, before: first collision}

  close-together:
    about: >-
      The design's own limit. The same trains enter within 3 s of each other, so the sector is free again before either
      has reached contact 4 or 104. Those stop both, inside it.
    set:
      block.sectors: 1
      second.at: 2195 m
      second.facing: backward
      second.speed: 60 km/h
      simulation.until: {when: first stopped}
    captions:
      - {when: block.sector_1.near.relay reset, text: "The design fails: a train enters at the far end too, and frees the sector."}
      - {when: first stopped, text: "Contacts 4 and 104 have stopped both trains, in a sector that shows free."}
    expect:
      - name: the sector is blocked and freed, and only then is there an alarm
        tag: service
        order: [block.sector_1.near.relay set, block.sector_1.near.relay reset, first alarm, first stopped]
      - {name: the second train is stopped too, tag: safety, order: [second alarm, second stopped]}

  long-train:
    about: >-
      The design's own limit. A locomotive frees sector 1 and stops, with most of its 230 m train still there. The
      case expects the next train, though warned at contact 112, to hit the last coach.
    set:
      block.sectors: 2
      block.length: 400 m
      block.sector_1.occupied: true
      block.sector_2.occupied: true
      first.vehicles: [locomotive, {vehicle: coach, count: 12}]
      first.at: 1453 m
      first.speed: 10 km/h
      second.at: 660 m
      second.speed: 60 km/h
      simulation.until: {when: second collision, after: 1 s}
    actions: [{when: block.sector_1.far.relay reset, do: first brake}]
    captions:
      - {when: block.sector_1.near.relay reset, text: "The design fails: the locomotive frees sector 1, with its coaches still in it."}
      - {when: block.sector_1.near.relay set, camera: second, text: "The second train has had no alarm, and enters sector 1."}
      - {when: second collision, text: "Contact 112 warned of sector 2, but the last coach stands well short of that."}
    expect:
      - name: sector 1 is freed, and the second train enters it and hits the first
        tag: service
        order: [block.sector_1.near.relay reset, block.sector_1.near.relay set, second tripped, second collision]

  close-follower:
    about: >-
      The design's own limit. A faster train rightly enters sector 1 as soon as it is free, which earths contact 114
      in front of the train that freed it. The case expects that train to be stopped needlessly.
    set:
      block.sectors: 2
      block.length: 400 m
      block.sector_1.occupied: true
      block.sector_2.occupied: true
      first.at: 1445 m
      first.speed: 40 km/h
      second.at: 660 m
      second.speed: 60 km/h
      simulation.until: {when: first stopped}
    captions:
      - {when: block.sector_1.near.relay set, camera: second, text: "The second train blocks sector 1, which earths contact 114 beyond its far end."}
      - {when: first alarm, camera: first, text: "The design fails: contact 114 stops the first train, for a sector that lies behind it."}
    expect:
      - name: the follower's pulse stops the leader
        tag: service
        order: [block.sector_1.far.relay reset, block.sector_1.far.relay set, block.contact_114_1 closed, first alarm,
                first stopped]
      - {name: the follower stays out of sector 2, tag: safety, never: second passes block.sector_2.contact_3}

  no-resistor-28:
    about: >-
      What the patent warns of. With resistor 28 bridged on a 3 km sector, the near relay takes most of the pulse. The
      case expects a train to enter from the far end with no alarm.
    set: {block.sectors: 1, block.length: 3 km, first.at: 985 m, second.at: 4400 m, second.facing: backward,
          second.speed: 60 km/h, simulation.until: {when: second passes block.sector_1.contact_103}}
    faults: [block.sector_1.near.resistor_28:short]
    actions: [{when: first passes block.contact_4, do: first brake}]
    captions:
      - {when: block.sector_1.near.relay set, text: "Without resistor 28, only the near relay changes over."}
      - {when: block.contact_102 closed, camera: second, text: "The block fails: at the far end, a train gets no alarm."}
    expect:
      - name: the near end is blocked, and a train enters at the other
        tag: service
        order: [block.sector_1.near.relay set, second passes block.sector_1.contact_103]
      - {name: the far end shows free, tag: service, always: block.sector_1.far.relay reset}
      - {name: there is no alarm, tag: service, never: second alarm}
