# The transistor block for model railways of Max Ernst, 1968, ES 356403. Parts carry the patent's names.
format: 1

assemblies:
  model-drive:
    about: A model's pickups and motor, with a lamp and a rectifier that can be switched in.
    settings:
      gear_ratio: {default: 24, source: assumed, about: More is slower}
      collects_from: {default: right, about: Or overhead}
      rectified: {default: false, about: Whether the motor is fed through a diode}
      lit: {default: false, about: Whether a lamp lies across the pickups}
    devices:
      pickup: {type: wheel-pickup, collects_from: $collects_from}
      motor: {type: motor, gear_ratio: $gear_ratio}
      rectifier: {type: diode}
      bypass: {type: switch, closed: $rectified}
      lamp: {type: lamp, label: light, voltage: 12 V, power: 0.6 W}
      lamp_switch: {type: switch, closed: $lit}
    wires:
      feed: [pickup.a, rectifier.a, bypass.com, lamp_switch.com]
      motor_feed: [rectifier.b, bypass.nc, motor.a]
      lamp_feed: [lamp_switch.no, lamp.a]
      return: [motor.b, lamp.b, pickup.b]
    sheet:
      title: In the locomotive
      place:
        pickup.a: [0, 1, right, right wheels]
        bypass: [5, 1]
        rectifier: [5, 3]
        motor: [11, 1]
        lamp_switch: [5, 5, right, light]
        lamp: [11, 5]
        pickup.b: [16, 1, left, left wheels]

  model-signal:
    about: >-
      Lamps 6 and 7 with their transistors. Red is the stable state; a current drawn from 'control' turns T6 on, which
      lights the green lamp and turns T7 off.
    settings:
      W11: {default: 2.2 kohm, source: assumed, about: From T6's base to the isolated rail}
      W12: {default: 4.7 kohm, source: assumed, about: From T6's collector to T7's base}
    devices:
      head: {type: signal-head, green: lamp_6, red: lamp_7}
      T6: {type: transistor}
      T7: {type: transistor}
      W11: {type: resistor, resistance: $W11}
      W12: {type: resistor, resistance: $W12}
      lamp_6: {type: lamp, voltage: 12 V, power: 0.6 W, colour: "#35f08a"}
      lamp_7: {type: lamp, voltage: 12 V, power: 0.6 W, colour: "#ff3524"}
    wires:
      emitters: [T6.emitter, T7.emitter]
      base_6: [T6.base, W11.a]
      green: [T6.collector, lamp_6.a, W12.a]
      base_7: [W12.b, T7.base]
      red: [T7.collector, lamp_7.a]
      common: [lamp_6.b, lamp_7.b]
    terminals: {plus: T6.emitter, minus: lamp_6.b, control: W11.b}
    sheet:
      title: A signal (Fig. 1)
      place:
        plus: [0, 1, right, 8]
        T6: [4, 1]
        lamp_6: [14, 1, right, 6 green]
        W11: [4, 4, left]
        control: [1, 4, right, rail behind]
        W12: [9, 4, down]
        T7: [4, 7]
        lamp_7: [14, 7, right, 7 red]
        minus: [18, 4, left, diode 10]

  model-block:
    about: >-
      Figs. 1 and 2, for a closed loop. Each isolated rail B is fed by a transistor T, whose base current can only come
      through a motor that stands on the rail behind or, with over three sections, on the rail two ahead.
    settings:
      loop: {about: The track's length}
      sections: {default: 3, source: patent, about: "How many, from 3"}
      rail_length: {default: 180 mm, source: patent, about: "Of each isolated rail, 10 to 20 cm"}
      W: {default: 1 kohm, source: assumed, about: Each base resistor}
      voltage: {default: 12 V, source: patent, about: "Of the controller, 0 to 12 V"}
      alternating: {default: false, about: For locomotives with a rectifier}
      conductor: {default: right, about: Or overhead}
      signal_offset: {default: 30 mm, about: From the centre line to the left}
    devices:
      controller: {type: supply, label: controller, voltage: $voltage, alternating: $alternating, resistance: 0.5 ohm}
      transformer: {type: supply, label: 16 V AC, voltage: 16 V, alternating: true, resistance: 0.5 ohm}
      diode_10: {type: diode}
      switch_5: {type: switch, label: "5", poles: $sections + 1}
      rail_3: {type: fed-rail, at: 0 m, conductor: left}
      rail_4: {type: fed-rail, at: 0 m, conductor: $conductor}
    wires:
      wire_1: [controller.plus, rail_4.a, transformer.plus]
      wire_2: [controller.minus, rail_3.a]
      wire_9: [transformer.minus, diode_10.b]
    repeat:
      - counter: n
        first: 1
        last: $sections
        devices:
          B<$n>: {type: fed-rail, label: B<$n>, at: ($n - 1) * $loop / $sections, length: $rail_length,
                  conductor: $conductor}
          T<$n>: {type: transistor}
          W<$n>: {type: resistor, resistance: $W}
          signal_<$n>: {type: model-signal, at: ($n - 1) * $loop / $sections + $rail_length, offset: $signal_offset}
      - counter: n
        first: 1
        last: $sections
        wires:
          feed_<$n>: [controller.plus, T<$n>.emitter, signal_<$n>.plus, switch_5.com<$n + 1>]
          rail_feed_<$n>: [T<$n>.collector, B<$n>.a, switch_5.no<$n + 1>]
          base_<$n>: [T<$n>.base, W<$n>.a]
          ahead_<$n>: [B<$n>.a, W<$n mod $sections + 1>.b, signal_<$n mod $sections + 1>.control]
          lamp_return_<$n>: [signal_<$n>.minus, diode_10.a]
      # Only with over three sections.
      - counter: n
        first: 1
        last: [$sections, ($sections - 3) * $sections]
        devices:
          W<$n>_far: {type: resistor, resistance: $W}
        wires:
          far_base_<$n>: [T<$n>.base, W<$n>_far.a]
          far_<$n>: [W<$n>_far.b, B<($n + 1) mod $sections + 1>.a]
    sheet:
      title: The first three sections (Fig. 1)
      place:
        controller.plus: [0, 1, right, "+"]
        T1: [4, 1]
        B1: [16, 1]
        W1: [9, 2]
        T2: [4, 5]
        B2: [16, 5]
        W2: [9, 6]
        T3: [4, 9]
        B3: [16, 9]
        W3: [9, 10]
