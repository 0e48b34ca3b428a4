format: 1
like: contact-block
title: How the overhead-contact block fails (1931)
about: A contact that is missed, an alarm that is ignored, pulses that come twice, and trains that enter at once.

cases:
  contact-too-high:
    about: Bar 12 misses contact 3, so the sector is not blocked, and contact 4 raises the alarm.
    set: {block.sector_1.contact_3.height: 4.32 m, simulation.until: {when: first stopped}}
    expect:
      - {name: contact 4 raises the alarm, tag: safety, order: [block.contact_4 closed, first alarm, first stopped]}

  alarm-ignored:
    about: The design's own limit. With no brakes on its alarm, the second train runs on, and its pulse frees the sector.
    set:
      second.at: 200 m
      second.speed: 60 km/h
      second.driver: ignore
      second_gear.brakes: false
      simulation.until: {when: second clears block.sector_1.contact_3, after: 1 s}
    actions: [{when: first passes block.contact_4, do: first brake}]
    expect:
      - {name: the sector is freed with two trains in it, tag: service, order: [second alarm, block.sector_1.near.relay reset]}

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

  double-headed:
    about: The design's own limit. A second locomotive's bars change the relays over again.
    set:
      first.vehicles: [locomotive, locomotive]
      second_gear.train: first
      second_gear.car: 2
      simulation.until: {when: first stopped}
    expect: *twice

  both-at-once:
    about: The design's own limit. Two trains pass the warning contacts before either has blocked the sector, so the
      second pulse frees it. Contacts 4 and 104 then stop them, inside it.
    set:
      block.sectors: 1
      second.at: 2220 m
      second.facing: backward
      second.speed: 60 km/h
      simulation.until: {when: first stopped}
    expect:
      - name: the sector is blocked and freed, and only then is there an alarm
        tag: service
        order: [block.sector_1.near.relay set, block.sector_1.near.relay reset, first alarm]
