# A workbench to copy: lineside new track-circuit mine.yaml
# Then find what works:  lineside window mine.yaml --vary feed.resistance=0.5ohm..8ohm
format: 1
title: A track circuit in the wet and on rusty rails
about: >-
  A battery feeds one end of a section, and a relay listens at the other. Too much resistance in the feed, and wet
  ballast starves the relay. Too little, and a train with a poor shunt fails to drop it.

simulation: {duration: 2 min, until: {when: train clears relay_box, after: 1 s}}

tracks:
  line: {segments: [{straight: 1 km}]}

trains:
  # For a model's wagon, give the train or its vehicle resistor_axles: [1] and axle_resistance: 10 kohm.
  train: {vehicles: [metro-car], at: 70 m, speed: 80 km/h, driver: ignore}

devices:
  # The train enters at the feed's end, a and b, where a shunt does least. The rails' resistance, the dry ballast, the
  # battery and the relay's inductance are assumed. The other figures are published for Indian Railways' circuits.
  rails: {type: rail-section, label: track circuit, at: 100 m, length: 400 m, rail_resistance: 0.5 ohm/km,
          ballast: 100 ohm km, shunt: 0.5 ohm}
  battery: {type: supply, label: battery, voltage: 4 V}
  feed: {type: resistor, label: feed resistor, resistance: 3 ohm}
  # It picks up at 1.4 V across its 9 ohms, and releases at 68 % of that.
  relay: {type: relay, label: track relay, poles: 1, resistance: 9 ohm, inductance: 0.3 H, pick_up: 155.6 mA,
          drop_out: 105.8 mA}
  mains: {type: supply, label: signal supply}
  signal: {type: signal, label: signal, at: 98 m, offset: 2.6 m}
  relay_box: {type: casing, at: 501 m, offset: 2.6 m, height: 0.7 m, length: 0.8 m, width: 0.5 m, thickness: 1.2 m}

wires:
  positive: [battery.plus, feed.a]
  feed_a: [feed.b, rails.a]
  feed_b: [battery.minus, rails.b]
  relay_a: [rails.far_a, relay.a]
  relay_b: [rails.far_b, relay.b]
  signal_feed: [mains.plus, relay.com1]
  signal_control: [relay.no1, signal.a]
  signal_return: [signal.b, mains.minus]

report: [relay.peak_current, battery.current]

show:
  cameras:
    entry: {look_at: signal, distance: 27 m, bearing: 150 deg, elevation: 12 deg, ahead: -3 m, height: 1.5 m}
  scopes:
    - {title: Current in the track relay, traces: {relay.current: ""}, whole_run: true}
    - {title: Current from the battery, traces: {feed.current: ""}, whole_run: true}
  controls: {feed.resistance: Feed resistor, rails.shunt: Train's shunt, rails.ballast: Ballast}
  sheets:
    circuit:
      title: The track circuit
      place: {battery: [1, 3, down], feed: [4, 1], rails: [8, 3, down, axles], rails.rail_a: [12, 1, right, rail a],
              rails.rail_b: [12, 4, right, rail b], relay: [16, 3, down],
              relay.1: [5, 8, right, track relay], signal: [12, 8], mains: [8, 10]}
  captions:
    - {sheets: [circuit], text: "Current runs along the rails to the relay, which holds the signal clear."}
    - {when: relay dropped, text: "The relay has lost its current, and the signal goes to danger."}
    - {when: relay picked-up, text: "The last axle has left, and the relay picks up again."}

cases:
  poor-shunt:
    about: The ballast is dry and the rails are rusty, so the relay is at its hardest to drop.
    expect: &follows_the_train
      - {name: the signal is red while the section is occupied, tag: safety, always: signal danger,
         while: rails occupied, delay: 0.5 s}
      - {name: the train occupies it, tag: safety, event: rails occupied}
      - {name: the signal is green while it is empty, tag: service, always: signal clear, while: rails vacated,
         delay: 0.5 s}

  wet:
    about: Wet ballast leaks most of the current, so the relay is at its hardest to pick up.
    set: {rails.ballast: 2 ohm km}
    expect: *follows_the_train

  broken-rail:
    about: A rail breaks in the wet. Some current finds its way round through the earth, but too little.
    set: {rails.ballast: 2 ohm km, rails.break_at: 150 m, train.speed: 0 km/h, simulation.duration: 3 s}
    faults: [rails:broken-rail@1 s]
    expect:
      - {name: the signal goes to red, tag: safety, always: signal danger, since: 1.5 s}
      - {name: it is green until then, tag: service, always: signal clear, before: 1 s}
