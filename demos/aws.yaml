format: 1
title: A British AWS-style warning
about: >-
  Built from general parts alone. A permanent magnet's south pole arms the warning, and an electromagnet's north pole
  cancels that at a clear signal. Otherwise a horn sounds, and the brakes go on unless the driver acknowledges in time.

simulation:
  duration: 5 min
  until: [{when: train stopped}, {when: train clears signal}]

tracks:
  line: {segments: [{straight: 3 km}]}

trains:
  train: {vehicles: [metro-car], at: 180 m, speed: 70 km/h, driver: ignore}

# All figures are assumed. The permanent magnet has its south pole up, and the electromagnet its north pole on the
# centre line. The receiver's two contacts ride over both, and tell them apart by that alone.
devices:
  signal: {type: signal, label: distant signal, at: 380 m, offset: 2.6 m}
  permanent: {type: magnet, label: permanent magnet, at: 200 m, axis: upright, length: 200 mm, width: 200 mm,
              thickness: 60 mm, remanence: -Y30}
  electro: {type: electromagnet, label: electromagnet, at: 201.2 m, offset: -95 mm, length: 400 mm, width: 200 mm,
            iron_thickness: 10 mm, strip_height: 40 mm, turns: 2000, current: 2 A}
  supply: {type: supply, label: supply}
  line_clear: {type: switch, label: line clear}

  arm: {type: polarised-receiver, label: south contact, train: train, at: 2.7 m, height: 120 mm, pole: south,
        pull_in: 4 mT}
  cancel: {type: polarised-receiver, label: north contact, train: train, at: 2.6 m, height: 120 mm, pole: north,
           pull_in: 4 mT}
  battery: {type: supply, label: battery}
  armed: {type: relay, label: armed, inductance: 0.1 H, operate_time: 2 ms}
  cleared: {type: timed-relay, label: clear, inductance: 0.1 H, operate_time: 2 ms, off_delay: 0.5 s}
  horn_delay: {type: timed-relay, label: 1-second, poles: 1, on_delay: 1 s}
  brake_delay: {type: timed-relay, label: 3.75-second, on_delay: 3.75 s}
  acknowledge: {type: button, label: acknowledge}
  horn: {type: horn, label: horn, train: train, warns_driver: true}
  bell: {type: horn, label: bell, train: train}
  valve: {type: brake-valve, label: brake valve, train: train}

wires:
  lever: [supply.plus, line_clear.com]
  line_feed: [line_clear.no, electro.a, signal.a]
  line_return: [electro.b, signal.b, supply.minus]

  positive: [battery.plus, arm.a, cancel.a, acknowledge.com, cleared.com2, brake_delay.com1, brake_delay.com2,
             horn_delay.com1]
  hold_1: [acknowledge.nc, cleared.com1]
  hold_2: [cleared.nc1, armed.com1]
  arming: [arm.b, armed.no1, armed.a, horn_delay.a]
  cancelling: [cancel.b, cleared.a]
  ringing: [cleared.no2, bell.a]
  sounding: [horn_delay.no1, horn.a]
  timing_feed: [battery.plus, armed.com2]
  # Once the time is up, this relay holds itself, and acknowledging no longer helps.
  timing: [armed.no2, brake_delay.no2, brake_delay.a]
  brakes_off: [brake_delay.nc1, valve.a]
  return: [battery.minus, armed.b, cleared.b, horn_delay.b, brake_delay.b, horn.b, bell.b, valve.b]

report: [arm.peak_field, cancel.peak_field, train.stopping_distance]

scenery:
  poles: {type: poles, at: 10 m, length: 800 m}

show:
  cameras:
    wide: {look_at: permanent, distance: 27 m, bearing: -35 deg, elevation: 12 deg, ahead: -5 m, height: 1.2 m}
    magnets: {look_at: permanent, close_up: true, distance: 4.5 m, bearing: -70 deg, elevation: 22 deg, lens: 17 deg,
              ahead: 0.6 m}
  scopes:
    - {title: Field at the reeds, traces: {arm.field: arming, cancel.field: cancelling}}
    - {title: Speed, traces: {train.speed: ""}, whole_run: true}
  controls: {acknowledge press: Acknowledge, line_clear toggle: Change the signal, train.speed: Speed}
  sheets:
    cab:
      title: In the cab
      place: {arm: [8, 1], armed: [17, 1], acknowledge: [3, 3], cleared.1: [8, 4], armed.1: [12, 4], horn_delay: [17, 3],
              cancel: [8, 7], cleared: [17, 7], cleared.2: [8, 9], bell: [17, 9], horn_delay.1: [8, 11], horn: [17, 11],
              armed.2: [8, 13], brake_delay.2: [8, 15], brake_delay: [17, 13], brake_delay.1: [8, 17], valve: [17, 17],
              battery: [10, 20]}
  captions:
    - {sheets: [cab], text: "Two magnets lie between the rails, 180 m before a distant signal."}
    - {when: armed picked-up, text: The permanent magnet arms the warning.}
    - {when: bell sounding, camera: follow, text: "The electromagnet is on, and cancels it. A bell says that the line is clear."}
    - {when: train alarm, camera: follow, text: "Nothing has cancelled it, and the horn sounds."}
    - {when: acknowledge pressed, text: The driver acknowledges.}
    - {when: train tripped, text: "The time is up, and the brakes go on."}

cases:
  clear:
    about: The electromagnet cancels the warning, and the bell rings.
    set: {line_clear.closed: true}
    expect:
      - {name: the bell rings, tag: service, event: bell sounding}
      - {name: the signal stays clear, tag: service, always: signal clear}
      - {name: there is no warning, tag: service, never: train alarm}
      - {name: the train is not tripped, tag: service, never: train tripped}

  crossed-wires:
    about: The electromagnet is wired the wrong way round. It shows a south pole, so a clear signal gets a warning.
    set: {line_clear.closed: true, electro.turns: -2000}
    captions: [{text: "The signal is clear, but the electromagnet's wires are crossed."}]
    expect:
      - {name: the south contact closes at both magnets, tag: service, event: arm closed, count: 2}
      - {name: no bell rings, tag: service, never: bell sounding}
      - {name: the driver is warned, tag: service, event: train alarm}

  acknowledged:
    about: At caution the horn sounds, and the driver acknowledges in time.
    actions: [{when: train alarm, after: 1.5 s, do: acknowledge press}]
    expect:
      - {name: the driver is warned, tag: safety, event: train alarm}
      - &sounds {name: the horn sounds until acknowledged, tag: safety, always: horn sounding, since: armed picked-up,
                 before: acknowledge pressed, delay: 1.1 s}
      - &no_bell {name: no bell says that the line is clear, tag: safety, never: bell sounding}
      - &caution {name: the signal stays at caution, tag: safety, always: signal danger}
      - {name: acknowledging silences it, tag: service, always: horn silent, since: acknowledge pressed, delay: 0.2 s}
      - {name: the train is not tripped, tag: service, never: train tripped}

  too-late:
    about: The driver acknowledges too late, and the train is stopped.
    actions: [{when: train alarm, after: 3.2 s, do: acknowledge press}]
    expect:
      - {name: the train is warned and stopped, tag: safety, order: [train alarm, train tripped, train stopped]}
      - {name: the brakes go on in time and stay on, tag: safety, always: train tripped, since: armed picked-up,
         delay: 4 s}
      - *sounds
      - *no_bell
      - *caution
