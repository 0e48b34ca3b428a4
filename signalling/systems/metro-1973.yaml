# The magnet-and-reed train stop of Ferrocarril Metropolitano de Barcelona, 1973, ES 415754.
# Parts and wires carry the patent's numbers. Figures not labelled otherwise are assumed.
format: 1

assemblies:
  metro-plate:
    about: >-
      Fig. 1. The track plate, its top level with the rail head. Under a 3 mm lid lie the electromagnet on the centre
      line and the permanent magnet to its left, unlike poles facing.
    settings:
      current: {default: 1.6 A, source: patent, about: Through the coil at green}
      spacing: {default: 160 mm, source: assumed, about: From the centre line to the magnet}
      magnet_length: {default: 89.6 mm, source: fitted, about: "Of the ferrite, along the track"}
      axis: {default: across, source: assumed, about: "The way that the magnet points: across, along or upright"}
      coil_length: {default: 135.7 mm, source: fitted, about: "Of the iron, along the track"}
    devices:
      coil:
        type: electromagnet
        label: 1 electromagnet
        height: -3 mm
        current: $current
        length: $coil_length
      magnet:
        type: magnet
        label: 2 permanent magnet
        offset: $spacing
        height: -3 mm
        length: $magnet_length
        width: 40 mm
        thickness: 25 mm
        axis: $axis
        packs: 2
        tablets: 5
      box_3: {type: casing, offset: $spacing / 2 - 10 mm, length: 260 mm, width: 300 mm, thickness: 32 mm, opacity: 12 %}
      base: {type: casing, offset: $spacing / 2 - 10 mm, height: -32 mm, length: 270 mm, width: 310 mm, thickness: 8 mm,
             colour: "#59616c"}
      bracket: {type: casing, offset: $spacing / 2 - 10 mm, height: -40 mm, length: 160 mm, width: 220 mm,
                thickness: 150 mm, colour: "#4d5158"}
    terminals: {plus: coil.a, minus: coil.b}

  metro-pickup:
    about: >-
      Fig. 2. The pickup under the cab. Its height is that of the reeds. Reed 12 alone feeds coil 14,
      which latches; reed 13 shorts the coil first if the electromagnet is on.
    settings:
      spacing: {default: 160 mm, source: assumed, about: From the centre line to reed 12}
      pull_in: {default: 2.8 mT, source: assumed, about: Of both reeds}
      axis: {default: across, source: assumed, about: "The way that the reeds point: across, along or upright"}
      blades: {default: 0 mm, source: assumed, about: "Of both reeds; the plate is fitted to the field at their centres"}
    devices:
      reed_12: {type: reed, label: 12 stop reed, offset: $spacing, pull_in: $pull_in, axis: $axis, blades: $blades}
      reed_13: {type: reed, label: 13 cancel reed, pull_in: $pull_in, axis: $axis, blades: $blades}
      resistor_16: {type: resistor, label: "16", resistance: 220 ohm}
      # A reed relay: its first pole is contact 20 and its second is contact 21.
      coil_14:
        type: relay
        label: 14 latch coil
        resistance: 500 ohm
        inductance: 0.25 H
        pick_up: 20 mA
        drop_out: 10 mA
        operate_time: 1 ms
        release_time: 0.1 ms
      box_11: {type: casing, offset: $spacing / 2, height: 30 mm, length: 50 mm, width: 260 mm, thickness: 42 mm,
               opacity: 13 %}
      hanger: {type: casing, offset: $spacing / 2, height: 1 m, length: 14 mm, width: 14 mm, thickness: 970 mm,
               opacity: 50 %, hanger: true}
    wires:
      wire_15: [resistor_16.a, coil_14.com2]
      wire_17: [resistor_16.b, reed_12.a, coil_14.com1]
      wire_18: [reed_12.b, coil_14.no1, coil_14.a, reed_13.a]
      wire_19: [coil_14.b, reed_13.b]
    terminals: {feed: resistor_16.a, negative: coil_14.b, trip: coil_14.no2}
    sheet:
      title: Pickup under the cab (Fig. 2)
      place:
        feed: [0, 1, right, 15 +]
        resistor_16: [3, 1]
        reed_12: [8, 1]
        coil_14: [14, 1]
        negative: [18, 1, left, 19 −]
        coil_14.1: [8, 4, right, 20 holds 14]
        reed_13: [14, 4]
        coil_14.2: [8, 7, right, 21 worked by 14]
        trip: [18, 7, left, 22 to the cab]

  metro-cab:
    about: >-
      Fig. 3. The sealed box in the cab, with the driver's key. A pulse on wire 22 latches relay 29,
      which cuts the controller's feed and the return of the dead-man valve until 27 is pressed.
    settings:
      key_in: {default: true, about: Whether the driver's key 23 starts switched on}
      hold: {default: 2 min, source: patent, about: How long the pickup stays armed once the key is out}
    devices:
      battery: {type: supply, label: battery}
      key_23: {type: switch, label: 23 driver's key, closed: $key_in}
      relay_24: {type: timed-relay, label: 24 hold timer, poles: 1, off_delay: $hold}
      reset_27: {type: button, label: 27 reset, sealed: true}
      switch_28: {type: switch, label: 28 isolator, closed: true, sealed: true}
      relay_29: {type: relay, label: 29 stop relay, poles: 3}
      controller: {type: traction-control, label: 30 traction}
      valve_31: {type: brake-valve, label: 31 brake valve}
      counter_32: {type: counter, label: 32 counter}
      lamp_33: {type: lamp, label: 33 stop lamp, colour: "#ff5a3c"}
    wires:
      wire_26: [battery.plus, key_23.com, reset_27.com, valve_31.a]
      wire_26a: [reset_27.nc, switch_28.com, relay_29.com1]
      wire_25: [switch_28.no, relay_24.com1]
      wire_22: [relay_29.a, relay_29.no1, lamp_33.a]
      wire_34: [key_23.no, relay_24.a, relay_29.com2]
      wire_30: [relay_29.nc2, controller.a]
      valve_return: [valve_31.b, relay_29.com3]
      counter_feed: [reset_27.no, counter_32.a]
      return: [battery.minus, relay_24.b, relay_29.b, relay_29.nc3, lamp_33.b, controller.b, counter_32.b]
    terminals: {feed: relay_24.no1, negative: battery.minus, trip: relay_29.a}
    sheet:
      title: Sealed box in the cab (Fig. 3)
      place:
        key_23: [3, 1]
        relay_24: [16, 1]
        relay_29.2: [11, 3]
        controller: [16, 3]
        valve_31: [5, 5]
        relay_29.3: [11, 5]
        reset_27: [3, 7]
        counter_32: [16, 7]
        relay_29.1: [8, 9]
        relay_29: [16, 9]
        trip: [11, 11, right, 22 trip]
        lamp_33: [16, 11, right, 33 lamp]
        switch_28: [6, 13]
        relay_24.1: [11, 13]
        feed: [16, 13, left, 15 to pickup]
        battery: [10, 15]

  metro-feed:
    about: >-
      Fig. 4, one direction. Track relay 35 clears the signal and feeds the electromagnet. Button 40
      feeds it for a minute through relay 42, to pass a failed signal, and lights lamp 38.
    settings:
      allowance: {default: 1 min, source: patent, about: How long the stationmaster's button frees the plate}
      relay: {default: "35", about: The track relay's number in pictures; 36 for the other direction}
      button: {default: "40", about: Likewise; or 41}
      timer: {default: "42", about: Likewise; or 43}
      lamp: {default: "38", about: Likewise; or 39}
    devices:
      track_relay: {type: relay, label: $relay}
      button: {type: button, label: $button, sealed: true}
      timer: {type: timed-relay, label: $timer, off_delay: $allowance}
      lamp: {type: lamp, label: $lamp, colour: "#f4f6ff", at: -0.05 m, height: 1.9 m}
    wires:
      positive: [track_relay.com1, track_relay.com2, button.com, timer.com1, timer.com2]
      call: [button.no, timer.a]
      plate_feed: [track_relay.no1, timer.no1]
      lamp_feed: [timer.no2, lamp.a]
      return: [track_relay.b, timer.b, lamp.b]
    terminals:
      plus: track_relay.com1
      minus: track_relay.b
      track: track_relay.a
      plate: track_relay.no1
      signal: track_relay.no2
    sheet:
      title: Feed to the plate (Fig. 4)
      place:
        track: [12, 1, right, track circuit]
        track_relay: [15, 1]
        track_relay.2: [5, 3]
        signal: [10, 3, left, to the signal]
        track_relay.1: [5, 5]
        plate: [10, 5, left, to the plate]
        plus: [0, 7, right, +]
        timer.1: [5, 7]
        minus: [20, 7, left, −]
        button: [10, 9]
        timer: [15, 9]
        timer.2: [5, 11]
        lamp: [15, 11]
