# The overhead-contact block of Ferrer Dalmau, 1931. Parts carry the patent's numbers.
# It gives no figures: all of these are assumed.
format: 1

assemblies:
  contact-locomotive:
    about: >-
      Fig. 4. Generator 11 feeds bars 12 directly, and bars 13 through alarm 18. The alarm holds a horn on, and applies
      the brakes, until it is reset. Wire its terminal 'rails' to the block's.
    settings:
      height: {default: 4.3 m, source: assumed, about: Of the bars' tops}
      bar_length: {default: 3 m, source: assumed, about: Of each bar}
      brakes: {default: true, about: Whether the alarm also applies the brakes}
    devices:
      generator_11: {type: supply, label: 11 generator, voltage: 110 V, resistance: 200 ohm}
      bar_12_left: {type: roof-bar, label: 12 bar, offset: 0.55 m, height: $height, length: $bar_length}
      bar_12_right: {type: roof-bar, offset: -0.55 m, height: $height, length: $bar_length}
      bar_13_left: {type: roof-bar, label: 13 bar, offset: 1 m, height: $height, length: $bar_length, colour: "#3f8fe0"}
      bar_13_right: {type: roof-bar, offset: -1 m, height: $height, length: $bar_length, colour: "#3f8fe0"}
      alarm_18: {type: relay, label: 18 alarm, poles: 1, resistance: 100 ohm, inductance: 0.3 H, pick_up: 0.15 A,
                 drop_out: 0.05 A}
      battery: {type: supply, label: 24 V}
      hold: {type: relay, label: hold, poles: 1, inductance: 0.3 H}
      reset: {type: button, label: reset}
      horn: {type: horn, label: alarm, warns_driver: true}
      brake_switch: {type: switch, label: brakes, closed: $brakes}
      valve: {type: brake-valve, label: valve, vents_when: fed}
    wires:
      wire_15: [generator_11.plus, bar_12_left.a, bar_12_right.a, alarm_18.a]
      wire_17: [alarm_18.b, bar_13_left.a, bar_13_right.a]
      feed: [battery.plus, reset.com]
      armed: [reset.nc, alarm_18.com1, hold.com1]
      raised: [alarm_18.no1, hold.no1, hold.a, horn.a, brake_switch.com]
      braking: [brake_switch.no, valve.a]
      return: [hold.b, horn.b, valve.b, battery.minus]
    terminals: {rails: generator_11.minus}
    sheet:
      title: On the locomotive (Fig. 4)
      place:
        rails: [0, 1, right, rails]
        generator_11: [3, 1, left]
        bar_12_left: [15, 1, right, bars 12]
        alarm_18: [9, 3]
        bar_13_left: [15, 3, right, bars 13]
        reset: [2, 6]
        alarm_18.1: [7, 6]
        hold.1: [7, 8, right, hold]
        hold: [15, 6]
        horn: [15, 8]
        brake_switch: [11, 10]
        valve: [15, 10]
        battery: [5, 12]

  contact-end:
    about: >-
      One end of a sector. A pulse at 'pulse' passes coil 27, which puts resistor 28 in the way of this end's relay,
      and divides between that and the line. The commutator earths 'free' or 'occupied'.
    settings:
      line: {about: "The resistance of line wire 9, which resistor 28 matches"}
      occupied: {default: false, about: Whether a train starts in the sector}
      number: {default: 5, about: "The relay's number in the patent: 5, 105 or 35"}
    devices:
      coil_27: {type: relay, label: "27", poles: 1, resistance: 3 ohm, inductance: 10 mH, pick_up: 0.1 A,
                drop_out: 0.04 A, operate_time: 1 ms, release_time: 2 ms}
      resistor_28: {type: resistor, label: "28", resistance: $line}
      relay: {type: impulse-relay, label: <$number> relay, held: $occupied, resistance: 10 ohm, inductance: 0.2 H,
              pick_up: 0.13 A, drop_out: 0.12 A, operate_time: 20 ms, release_time: 10 ms}
      earth_8: {type: resistor, label: 8 earth, resistance: 0.5 ohm}
    wires:
      divide: [coil_27.b, coil_27.com1, resistor_28.a]
      relay_feed: [coil_27.nc1, resistor_28.b, relay.a]
      earthing: [relay.b, relay.com1, earth_8.a]
    terminals: {pulse: coil_27.a, line: coil_27.b, earth: earth_8.a, rails: earth_8.b, free: relay.nc1,
                occupied: relay.no1}
    sheet:
      title: One end of a sector (Fig. 1)
      place:
        pulse: [0, 3, right, contact 3]
        coil_27: [3, 3]
        line: [5, 0, right, line 9]
        coil_27.1: [8, 1]
        resistor_28: [8, 4]
        relay: [13, 4]
        earth_8: [18, 4]
        earth: [16, 0, right, wire 10]
        rails: [20, 4, right, rails]
        relay.1: [12, 8, left, 7 commutator]
        occupied: [4, 8, right, contact 2]
        free: [4, 6, right, contact 4]

  contact-sector:
    about: Fig. 1, but for the contacts that bars 13 touch. It is mounted by contact 3.
    settings:
      length: {about: From contact 3 to contact 103}
      height: {about: Of the contacts}
      wire: {default: 18 ohm/km, source: assumed, about: Of wires 9 and 10; 3 mm iron}
      occupied: {default: false, about: Whether a train starts in it}
      far_relay: {default: 105, about: That relay's number}
    devices:
      contact_3: {type: hanging-contact, label: contact 3, at: 0 m, offset: 0.55 m, height: $height}
      contact_103: {type: hanging-contact, label: contact 103, at: $length, offset: 0.55 m, height: $height}
      near: {type: contact-end, line: $length * $wire, occupied: $occupied}
      far: {type: contact-end, line: $length * $wire, occupied: $occupied, number: $far_relay}
    wires:
      near_lead: [contact_3.a, near.pulse]
      far_lead: [contact_103.a, far.pulse]
      wire_9: {joins: [near.line, far.line], resistance: $length * $wire}
      wire_10: {joins: [near.earth, far.earth], resistance: $length * $wire}
      rail_bond: [near.rails, far.rails]
    terminals: {rails: near.rails}

  contact-line:
    about: >-
      Fig. 2. Overlapping sectors, mounted by the first contact 3. Each joint has contacts 112, 3, 103 and 114; the two
      ends have 2, 3, 4 and 104, 103, 102.
    settings:
      sectors: {default: 3, about: How many}
      length: {default: 800 m, source: assumed, about: From one contact 3 to the next}
      overlap: {default: 50 m, source: assumed, about: From a contact 3 to the 103 beyond it}
      approach: {default: 300 m, source: assumed, about: "From contact 2 or 112 to 3: more than a stopping distance"}
      height: {default: 4.27 m, source: assumed, about: Of the contacts}
    devices:
      contact_2: {type: hanging-contact, label: contact 2, at: -$approach, offset: 1 m, height: $height}
      contact_4: {type: hanging-contact, label: contact 4, at: $overlap, offset: 1 m, height: $height}
      contact_104: {type: hanging-contact, label: contact 104, at: $sectors * $length, offset: 1 m, height: $height}
      contact_102: {type: hanging-contact, label: contact 102, at: $sectors * $length + $overlap + $approach,
                    offset: 1 m, height: $height}
    wires:
      lead_2: [contact_2.a, sector_1.near.occupied]
      lead_4: [contact_4.a, sector_1.near.free]
      lead_104: [contact_104.a, sector_<$sectors>.far.free]
      lead_102: [contact_102.a, sector_<$sectors>.far.occupied]
    terminals: {rails: sector_1.rails}
    repeat:
      - counter: n
        first: 1
        last: $sectors
        devices:
          sector_<$n>: {type: contact-sector, at: ($n - 1) * $length, length: $length + $overlap, height: $height}
      - counter: n
        first: 1
        last: $sectors - 1
        devices:
          contact_112_<$n>: {type: hanging-contact, label: contact 112, at: $n * $length - $approach, offset: 1 m,
                             height: $height}
          contact_114_<$n>: {type: hanging-contact, label: contact 114, at: $n * $length + $overlap + $approach,
                             offset: 1 m, height: $height}
        wires:
          lead_112_<$n>: [contact_112_<$n>.a, sector_<$n>.far.free, sector_<$n + 1>.near.occupied]
          lead_114_<$n>: [contact_114_<$n>.a, sector_<$n>.far.occupied, sector_<$n + 1>.near.free]
          wire_100_<$n>: [sector_<$n>.far.earth, sector_<$n + 1>.near.earth]
          rail_bond_<$n>: [sector_<$n>.rails, sector_<$n + 1>.rails]

  contact-throat:
    about: >-
      Fig. 3. A station's entrance, mounted by contact 123, with the sector before it, the selecting relays and the
      lamps for the points. Wire the detection of points 71 and 72 to it as commutators 81 and 82.
    settings:
      sector: {default: 500 m, source: assumed, about: The length of the sector before it}
      overlap: {default: 30 m, source: assumed, about: From contact 123 to 103}
      approach: {default: 200 m, source: assumed, about: "From contact 112 to 123: more than a stopping distance"}
      exit: {default: 110 m, source: assumed, about: "From contact 103 to 114: the same, for a train that leaves"}
      height: {default: 4.27 m, source: assumed, about: Of the contacts}
      occupied: {default: false, about: Whether a train starts in that sector}
    devices:
      sector: {type: contact-sector, at: -$sector, length: $sector + $overlap, height: $height, occupied: $occupied,
               far_relay: 35}
      contact_2: {type: hanging-contact, label: contact 2, at: -$sector - $approach, offset: 1 m, height: $height}
      contact_4: {type: hanging-contact, label: contact 4, at: -$sector + $overlap, offset: 1 m, height: $height}
      contact_112: {type: hanging-contact, label: contact 112, at: -$approach, offset: 1 m, height: $height}
      contact_123: {type: hanging-contact, label: contact 123, at: 0 m, offset: 0.55 m, height: $height}
      contact_114: {type: hanging-contact, label: contact 114, at: $overlap + $exit, offset: 1 m, height: $height}
    wires:
      lead_2: [contact_2.a, sector.near.occupied]
      lead_4: [contact_4.a, sector.near.free]
      lead_112: [contact_112.a, sector.far.free]
      lead_114: [contact_114.a, sector.far.occupied]
    repeat:
      - counter: n
        first: 1
        last: 3
        devices:
          relay_<36 + 10 * $n>: {type: relay, label: <36 + 10 * $n>, poles: 3}
        wires:
          wire_42_<$n>: [contact_123.a, relay_<36 + 10 * $n>.com1]
          earth_<$n>: [sector.far.earth, relay_<36 + 10 * $n>.b, relay_<36 + 10 * $n>.com2]
          wire_41_<$n>: [contact_112.a, relay_<36 + 10 * $n>.com3]
    terminals: {to_31: relay_46.a, to_32: relay_56.a, to_33: relay_66.a, earth: sector.far.earth}

  contact-board:
    about: Board 60, a plan of the station with a lamp for each track and for each way that the points can lie.
    devices:
      panel: {type: casing, at: 0.2 m, height: 1.1 m, length: 0.2 m, width: 4.2 m, thickness: 2.2 m, colour: "#1f3a33"}
      legs: {type: casing, at: 0.2 m, height: -1.1 m, length: 0.15 m, width: 3 m, thickness: 2 m, colour: "#6b4f35"}
      plan_31: {type: casing, at: 0.09 m, height: 0.725 m, length: 0.02 m, width: 3.9 m, thickness: 0.05 m}
      plan_32: {type: casing, at: 0.09 m, offset: -0.85 m, height: 0.025 m, length: 0.02 m, width: 2.2 m,
                thickness: 0.05 m}
      plan_33: {type: casing, at: 0.09 m, offset: -1.2 m, height: -0.675 m, length: 0.02 m, width: 1.5 m,
                thickness: 0.05 m}
      ladder: {type: casing, at: 0.09 m, offset: 0.25 m, height: 0.025 m, roll: 45 deg, length: 0.02 m, width: 2 m,
               thickness: 0.05 m}
      lamp_51: {type: lamp, label: 51 approach, at: 0 m, offset: 1.65 m, height: 0.7 m, colour: "#ff4a38"}
      lamp_52: {type: lamp, label: "52", at: 0 m, offset: 0.4 m, height: 0.7 m}
      lamp_53: {type: lamp, label: "53", at: 0 m, offset: 0.6 m, height: 0.35 m}
      lamp_44: {type: lamp, label: "44", at: 0 m, offset: -0.3 m, height: 0 m}
      lamp_54: {type: lamp, label: "54", at: 0 m, offset: -0.1 m, height: -0.35 m}
      lamp_61: {type: lamp, label: 61 track 31, at: 0 m, offset: -1.4 m, height: 0.7 m, colour: "#ff4a38"}
      lamp_62: {type: lamp, label: 62 track 32, at: 0 m, offset: -1.4 m, height: 0 m, colour: "#ff4a38"}
      lamp_63: {type: lamp, label: 63 track 33, at: 0 m, offset: -1.4 m, height: -0.7 m, colour: "#ff4a38"}
    wires:
      return: [lamp_51.b, lamp_52.b, lamp_53.b, lamp_44.b, lamp_54.b, lamp_61.b, lamp_62.b, lamp_63.b]

  contact-station:
    about: >-
      Fig. 3. Three tracks with their occupancy relays and the stationmaster's switches, and a throat and a board for
      each end. It is mounted by the first throat. A through station has two ends.
    settings:
      ends: {default: 1, about: "1 for a terminus, 2 for a through station"}
      length: {default: 600 m, about: Between a through station's two contacts 123}
      board_at: {default: 230 m, about: Where the first board stands}
      approach: {default: 200 m, source: assumed, about: "From contact 112 to 123: more than a stopping distance"}
      height: {default: 4.27 m, source: assumed, about: Of the contacts}
    devices:
      throat_1: {type: contact-throat, at: 0 m, approach: $approach, height: $height}
      battery_34: {type: supply, label: 34 battery}
    terminals: {rails: throat_1.sector.rails, plus: battery_34.plus}
    repeat:
      - counter: e
        first: 2
        last: [$ends, 2]
        devices:
          throat_2: {type: contact-throat, at: $length, facing: backward, approach: $approach, height: $height}
        wires:
          rail_bond: [throat_1.sector.rails, throat_2.sector.rails]
      - counter: n
        first: 1
        last: 3
        devices:
          relay_<35 + 10 * $n>: {type: impulse-relay, label: <35 + 10 * $n>, poles: 3, resistance: 10 ohm,
                                 inductance: 0.2 H, pick_up: 0.13 A, drop_out: 0.12 A, operate_time: 20 ms,
                                 release_time: 10 ms}
          switch_<75 + $n>: {type: switch, label: <75 + $n>, poles: 3}
        wires:
          earth_<$n>: [battery_34.minus, relay_<35 + 10 * $n>.b, switch_<75 + $n>.no2, switch_<75 + $n>.no3]
          lamp_feed_<$n>: [battery_34.plus, relay_<35 + 10 * $n>.com1]
      - counter: e
        first: 1
        last: [$ends, 2]
        devices:
          board_<$e>: {type: contact-board, at: $board_at + ($e - 1) * 6 m, offset: 6 m, height: 2.2 m, yaw: 90 deg}
        wires:
          wire_10_<$e>: [battery_34.minus, throat_<$e>.earth, board_<$e>.lamp_51.b]
          contact_38_feed_<$e>: [battery_34.plus, throat_<$e>.sector.far.relay.com2]
          contact_38_<$e>: [throat_<$e>.sector.far.relay.no2, board_<$e>.lamp_51.a]
          lamp_52_<$e>: [throat_<$e>.to_31, board_<$e>.lamp_52.a]
          wire_49_<$e>: [throat_<$e>.to_32, board_<$e>.lamp_44.a]
          lamp_54_<$e>: [throat_<$e>.to_33, board_<$e>.lamp_54.a]
        repeat:
          - counter: n
            first: 1
            last: 3
            wires:
              pulse_<$e>_<$n>: [throat_<$e>.relay_<36 + 10 * $n>.no1, relay_<35 + 10 * $n>.a]
              common_<$e>_<$n>: [throat_<$e>.relay_<36 + 10 * $n>.no2, relay_<35 + 10 * $n>.com<$e + 1>]
              wire_41_<$e>_<$n>: [throat_<$e>.contact_112.a, relay_<35 + 10 * $n>.no<$e + 1>]
              wire_43_<$e>_<$n>: [throat_<$e>.contact_114.a, relay_<35 + 10 * $n>.nc<$e + 1>]
              by_hand_<$e>_<$n>: [throat_<$e>.relay_<36 + 10 * $n>.no3, switch_<75 + $n>.com<$e + 1>]
              lamp_<$e>_<$n>: [relay_<35 + 10 * $n>.no1, board_<$e>.lamp_<60 + $n>.a]
    sheet:
      title: Track 32, and the points (Fig. 3)
      place:
        throat_1.contact_123.a: [0, 1, right, contact 123]
        throat_1.relay_56.1: [5, 1]
        relay_55: [13, 1]
        throat_1.contact_112.a: [0, 4, right, contact 112]
        throat_1.contact_114.a: [0, 6, right, contact 114]
        relay_55.2: [8, 5, left, "57"]
        throat_1.relay_56.2: [13, 5, left]
        throat_1.relay_56.3: [6, 8]
        switch_77.2: [13, 8]
        throat_1.to_32: [0, 11, right, from 82]
        throat_1.relay_56: [13, 11]
        relay_55.1: [6, 13, right, "58"]
        board_1.lamp_62: [13, 13, right, "62"]
        battery_34: [9, 16]
