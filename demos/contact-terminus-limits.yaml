format: 1
like: contact-terminus
title: How the overhead-contact terminus fails (1931)
about: A train that leaves too fast to stop between the warning contact and the one that changes the sector over.

cases:
  fast-departure:
    about: >-
      The design's own limit. Warned at contact 114, a train at 55 km/h slides on to contact 103. The case expects its
      pulse to free the sector, in which another train stands.
    set:
      train.at: 1165 m
      train.facing: backward
      train.speed: 55 km/h
      other.at: 900 m
      points_71.lie: normal
    captions:
      - {camera: train, text: "A train leaves track 31 at 55 km/h, while another stands in the sector ahead."}
      - when: station.board_1.lamp_51 dark
        camera: board
        text: "The design fails: the train slides on to contact 103, and lamp 51 shows the occupied sector as free."
    expect:
      - name: the train is warned, but its pulse frees the sector
        tag: service
        order: [train alarm, train tripped, station.throat_1.sector.far.relay reset, station.board_1.lamp_51 dark]
      - {name: the sector shows free at its other end too, tag: service, event: station.throat_1.sector.near.relay reset}
      - name: the other train is in it throughout
        tag: service
        always: other between station.throat_1.contact_4 and station.throat_1.contact_123
