# The light-beam system of British application 15905 of 1928, filed in Madrid in 1929.
# Parts carry the patent's numbers and letters. It gives no figures: all of these are assumed.
format: 1

assemblies:
  light-receiver:
    about: >-
      The batteries for one beam and the sensitive relay that its cell holds up. The cell's circuit runs
      out at loop_a and back at loop_b, so that other contacts can break it.
    settings:
      held: {default: true, about: Whether the relay starts picked up}
    devices:
      battery: {type: supply, label: 24 V}
      cell_battery: {type: supply, label: 100 V, voltage: 100 V, resistance: 10 ohm}
      relay: {type: relay, label: R relay, poles: 3, held: $held, resistance: 10 kohm, inductance: 5 H,
              pick_up: 70 uA, drop_out: 50 uA, operate_time: 4 ms, release_time: 2 ms}
    terminals:
      plus: battery.plus
      minus: battery.minus
      cell: relay.a
      loop_a: relay.b
      loop_b: cell_battery.minus
      cell_feed: cell_battery.plus

  light-cab:
    about: >-
      Figs. 2 and 3. The train's equipment, for a beam wired to it. The relay holds itself up through the lit
      cell and feeds the brake valve; once dropped, it stays down until the driver presses reset.
    devices:
      box: {type: light-receiver}
      reset: {type: button, label: reset}
      valve: {type: brake-valve, label: brake valve}
    wires:
      stick: [box.loop_a, box.relay.com1, reset.com]
      stick_return: [box.relay.no1, reset.no, box.loop_b]
      feed: [box.plus, box.relay.com2]
      valve_feed: [box.relay.no2, valve.a]
      return: [valve.b, box.minus]
    terminals: {plus: box.plus, minus: box.minus, cell: box.cell, cell_feed: box.cell_feed}

  light-train-cell:
    about: >-
      A cell that looks out from the right side of a train, for a light-speed-lamp to act on. Light picks its relay up,
      which applies the brake and holds itself up until the driver presses reset.
    devices:
      cell: {type: selenium-cell, label: cell, aim: right}
      box: {type: light-receiver, held: false}
      stick: {type: resistor, resistance: 1 Mohm}
      reset: {type: button, label: reset}
      valve: {type: brake-valve, label: brake valve}
    wires:
      cell_feed: [box.cell_feed, cell.a, reset.com]
      stick_feed: [reset.nc, box.relay.com1]
      stick_contact: [box.relay.no1, stick.a]
      cell_return: [cell.b, stick.b, box.cell]
      loop: [box.loop_a, box.loop_b]
      feed: [box.plus, box.relay.com2]
      valve_feed: [box.relay.nc2, valve.a]
      return: [valve.b, box.minus]
    sheet:
      title: The cell on the train
      place:
        cell: [6, 1]
        box.relay: [14, 1, right, R]
        reset: [2, 4]
        box.relay.1: [6, 4, right, R]
        stick: [10, 4]
        box.cell_battery: [8, 7]
        box.relay.2: [2, 10, right, R]
        valve: [14, 10]
        box.battery: [8, 12]

  light-speed-lamp:
    about: >-
      A lamp on a post to the right of the line, which takes the place of a speed trap's knife. It shines at the
      track unless a and b are fed.
    devices:
      lamp: {type: spotlight, label: lamp, aim: left, offset: -2.57 m, height: 1.48 m}
      post: {type: casing, offset: -2.65 m, height: 1.42 m, length: 60 mm, width: 60 mm, thickness: 2 m}
      relay: {type: relay, label: lamp relay, poles: 1}
      battery: {type: supply, label: 24 V}
    wires:
      feed: [battery.plus, relay.com1]
      lamp_feed: [relay.nc1, lamp.a]
      return: [lamp.b, battery.minus]
    terminals: {a: relay.a, b: relay.b}

  light-train-stop:
    about: Figs. 2 and 3. A beam under the front of a train, with its equipment.
    settings:
      cells: {default: 0, about: "1 adds a light-train-cell called side, 1.57 m right of the beam and 1.39 m above it"}
    devices:
      beam: {type: beam, label: cab beam}
      cab: {type: light-cab}
    wires:
      lamp_feed: [cab.plus, beam.lamp_a]
      lamp_return: [beam.lamp_b, cab.minus]
      cell_feed: [cab.cell_feed, beam.a]
      cell_return: [beam.b, cab.cell]
    repeat:
      - counter: n
        first: 1
        last: [$cells, 1]
        devices:
          side: {type: light-train-cell, offset: -1.57 m, height: 1.39 m}

  light-detector:
    about: >-
      Fig. 1. A beam across the right-hand rail, just above its head, which each wheel's flange cuts. Join
      loop_a to loop_b, directly or through contacts.
    settings:
      held: {default: true, about: Whether the relay starts picked up}
    devices:
      beam: {type: beam, label: track beam, gap: 320 mm, rail: right, offset: -30 mm, height: 20 mm}
      box: {type: light-receiver, held: $held}
    wires:
      lamp_feed: [box.plus, beam.lamp_a]
      lamp_return: [beam.lamp_b, box.minus]
      cell_feed: [box.cell_feed, beam.a]
      cell_return: [beam.b, box.cell]
    terminals: {plus: box.plus, minus: box.minus, loop_a: box.loop_a, loop_b: box.loop_b}

  light-post:
    about: >-
      A detector that remembers. Relay R feeds contact set D, whose first pole (Q) keeps R's circuit closed; so
      one flange drops both for good. Its second pole (P) restores the post behind. Poles 3 on are free.
    settings:
      free: {default: true, about: false if a train starts in the section beyond it}
      poles: {default: 4, about: Of D}
    devices:
      detector: {type: light-detector, held: $free}
      D: {type: relay, label: D, poles: $poles, held: $free}
      occupied: {type: lamp, label: occupied, offset: 2.4 m, height: 0.5 m}
      cabinet: {type: casing, at: 0.36 m, offset: 2.4 m, height: 0.8 m, length: 0.5 m, width: 0.5 m, thickness: 1.4 m}
    wires:
      feed: [detector.plus, detector.box.relay.com1]
      N: [detector.box.relay.no1, D.a]
      M: [detector.box.relay.nc1, occupied.a]
      return: [D.b, occupied.b, detector.minus]
      Q_in: [detector.loop_a, D.com1]
      Q_out: [D.no1, detector.loop_b]
    terminals:
      plus: detector.plus
      minus: detector.minus
      restore_a: D.com1
      restore_b: D.no1
      P_a: D.com2
      P_b: D.nc2
    sheet:
      title: Beam, relay R and contacts D (Fig. 4a)
      place:
        detector.box.cell_battery: [2, 1, left]
        detector.beam: [6, 1, right, B cell]
        detector.box.relay: [11, 1, right, R]
        D.1: [16, 1, right, Q]
        restore_a: [14, 3, right, from P]
        restore_b: [17, 3, right, ahead]
        detector.box.relay.1: [4, 7, right, N and M]
        D: [15, 7]
        occupied: [11, 8]
        detector.beam.lamp: [7, 10, right, B lamp]
        detector.box.battery: [11, 12]

  light-exit:
    about: A detector at the end of a block. Each flange joins P_a to P_b, which restores the last post.
    devices:
      detector: {type: light-detector}
    wires:
      loop: [detector.loop_a, detector.loop_b]
    terminals: {P_a: detector.box.relay.com1, P_b: detector.box.relay.nc1}

  light-restorer:
    about: >-
      Lets contact P restore the post behind just once, so that this post can remember the next train while P is
      still closed. The post's relay draws its current through an empty capacitor, which its battery then fills.
      P's other side empties the capacitor again.
    devices:
      diode: {type: diode}
      capacitor: {type: capacitor, capacitance: 1 uF}
      filler: {type: resistor, resistance: 100 kohm}
      drain: {type: resistor, resistance: 1 kohm}
    wires:
      plate: [diode.b, filler.b, capacitor.a, drain.a]
    terminals: {restore: diode.a, cell_feed: filler.a, P: capacitor.b, empty: drain.b}

  light-steam-block:
    about: >-
      Fig. 4. Sections with a semaphore, its knife and a post each. A train sets a signal as it enters the
      section, and the signal clears when the train has left as many sections as are protected. Trains may stand in
      neighbouring sections, so each post restores the one behind through a light-restorer.
    settings:
      sections: {default: 4, about: How many}
      protected: {default: 1, about: "How many signals stay at danger behind a train, 1 to 20"}
      length: {default: 300 m, about: Of each section}
      overlap: {default: 100 m, about: "From a signal to its beam: more than a train's length and its stopping distance"}
    devices:
      exit: {type: light-exit, at: $sections * $length + $overlap}
    wires:
      last_a: [exit.P_a, post_<$sections>.restore_a]
      last_b: [exit.P_b, post_<$sections>.restore_b]
    repeat:
      - counter: n
        first: 1
        last: $sections
        devices:
          signal_<$n>: {type: signal, label: signal <$n>, style: semaphore, at: ($n - 1) * $length, offset: 2.6 m}
          knife_<$n>: {type: knife, label: knife, worked_by: signal_<$n>, at: ($n - 1) * $length, height: 130 mm}
          post_<$n>: {type: light-post, at: ($n - 1) * $length + $overlap, poles: $protected + 4}
        wires:
          feed_<$n>: [post_<$n>.plus, post_<$n>.D.com5]
          return_<$n>: [signal_<$n>.b, post_<$n>.minus]
        # A signal's feed runs through one contact of its own post and of each protected post ahead.
        repeat:
          - counter: k
            first: 1
            last: [$protected - 1, $sections - $n]
            wires:
              line_<$n>_<$k>: [post_<$n + $k - 1>.D.no<$k + 4>, post_<$n + $k>.D.com<$k + 5>]
          - counter: k
            first: [$protected, $sections - $n + 1]
            last: [$protected, $sections - $n + 1]
            wires:
              arm_<$n>: [post_<$n + $k - 1>.D.no<$k + 4>, signal_<$n>.a]
      - counter: n
        first: 2
        last: $sections
        devices:
          restorer_<$n>: {type: light-restorer}
        wires:
          restore_<$n>a: [restorer_<$n>.restore, post_<$n - 1>.restore_a]
          restore_<$n>b: [post_<$n>.P_b, post_<$n - 1>.restore_b]
          fill_<$n>: [restorer_<$n>.cell_feed, post_<$n - 1>.detector.box.cell_feed]
          pulse_<$n>: [restorer_<$n>.P, post_<$n>.P_a]
          empty_<$n>: [restorer_<$n>.empty, post_<$n>.D.no2]

  light-electric-block:
    about: >-
      Fig. 4a. Electrified sections, each with signal S, a post, breaker C and a conductor rail. A post that has
      dropped opens the breaker behind; a signal clears only with its own post up and its own breaker closed.
    settings:
      first: {default: 3, about: The first section's number}
      last: {default: 7, about: The last section's number}
      length: {default: 150 m, about: Of each section}
      overlap: {default: 90 m, about: "From a section's start to its beam: more than the stopping distance"}
    devices:
      traction: {type: supply, label: 600 V, voltage: 600 V}
      exit: {type: light-exit, at: ($last - $first + 1) * $length + $overlap}
    wires:
      last_a: [exit.P_a, post_<$last>.restore_a]
      last_b: [exit.P_b, post_<$last>.restore_b]
      last_breaker: [post_<$last>.plus, C<$last>.a]
    terminals: {plus: traction.plus, minus: traction.minus}
    repeat:
      - counter: n
        first: $first
        last: $last
        devices:
          S<$n>: {type: signal, label: S<$n>, style: semaphore, at: ($n - $first) * $length, offset: 2.6 m}
          post_<$n>: {type: light-post, at: ($n - $first) * $length + $overlap}
          C<$n>: {type: relay, label: C<$n>}
          rail_<$n>: {type: conductor-rail, at: ($n - $first) * $length, length: $length, offset: -1.3 m, height: 0.1 m}
        wires:
          power_<$n>: [traction.plus, C<$n>.com1]
          live_<$n>: [C<$n>.no1, rail_<$n>.a]
          feed_<$n>: [post_<$n>.plus, post_<$n>.D.com3]
          own_<$n>: [post_<$n>.D.no3, C<$n>.com2]
          arm_<$n>: [C<$n>.no2, S<$n>.a]
          return_<$n>: [S<$n>.b, C<$n>.b, post_<$n>.minus]
      - counter: n
        first: $first + 1
        last: $last
        wires:
          restore_<$n>a: [post_<$n>.P_a, post_<$n - 1>.restore_a]
          restore_<$n>b: [post_<$n>.P_b, post_<$n - 1>.restore_b]
          breaker_<$n>a: [post_<$n - 1>.plus, post_<$n>.D.com4]
          breaker_<$n>b: [post_<$n>.D.no4, C<$n - 1>.a]

  light-electric-car:
    about: A shoe that feeds the motors and holds the brake off, so that a train on a dead section stops.
    devices:
      shoe: {type: shoe, label: shoe, offset: -1.3 m, height: 0.1 m}
      motors: {type: traction-control, label: motors, resistance: 7 kohm, inductance: 30 H}
      valve: {type: brake-valve, label: no-volt brake, resistance: 7 kohm, inductance: 30 H}
    wires:
      feed: [shoe.a, motors.a, valve.a]
      frame: [motors.b, valve.b]
    terminals: {rails: valve.b}

  light-timer:
    about: >-
      Fig. 6a. A pulse at start latches relay 17, which heats strip 11. The strip closes contact 19, which drops
      the knife, then opens contact 15, which ends the heating; as it cools, the knife rises again.
    settings:
      make_gap: {default: 4 mm, source: assumed, about: The strip's travel to contact 19; sets the delay}
      break_gap: {default: 7 mm, source: assumed, about: Its travel to the opening of contact 15}
      lamps: {default: 0, about: "1 adds a light-speed-lamp called post, which it puts out while the knife is to be down"}
      lamp_at: {default: 0 m, about: Where that stands along the track}
    devices:
      relay_17: {type: relay, label: 17 latch, poles: 1}
      strip_11: {type: bimetal, label: 12 heater, make_gap: $make_gap, break_gap: $break_gap}
    wires:
      feed: [relay_17.com1, strip_11.make_a]
      latch: [relay_17.no1, strip_11.break_a]
      heat: [strip_11.break_b, strip_11.a, relay_17.a]
      return: [strip_11.b, relay_17.b]
    repeat:
      - counter: n
        first: 1
        last: [$lamps, 1]
        devices:
          post: {type: light-speed-lamp, at: $lamp_at}
        wires:
          lamp_out: [strip_11.make_b, post.a]
          lamp_return: [post.b, relay_17.b]
    terminals: {plus: relay_17.com1, minus: relay_17.b, start: relay_17.no1, knife: strip_11.make_b}
    sheet:
      title: Thermal timer (Fig. 6a)
      place:
        plus: [0, 3, right, +]
        start: [5, 1, right, pulse from J]
        relay_17.1: [4, 3, right, "18"]
        strip_11.break: [9, 3, right, "15"]
        relay_17: [14, 3]
        strip_11: [13, 5]
        minus: [18, 3, left, −]
        strip_11.make: [9, 7, right, "19"]
        knife: [18, 7, left, knife]
