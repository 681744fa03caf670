// Draws the outbreak that replay.py packed. Places are pairs of 16-bit numbers across the square view.
(() => {
  "use strict";
  const data = JSON.parse(document.getElementById("replay-data").textContent);
  const canvas = document.querySelector("#replay canvas");
  const slider = document.getElementById("day");
  const button = document.querySelector("#replay button");
  const pen = canvas.getContext("2d");
  const side = canvas.width;
  const pixels = side / 65535;

  const unpack = (text, Type) => new Type(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
  const [bystanders, units, links, foci] = ["bystanders", "units", "links", "foci"].map((name) =>
    unpack(data[name], Uint16Array));
  const [marks, markEnds, linkEnds, focusEnds] = ["marks", "markEnds", "linkEnds", "focusEnds"].map((name) =>
    unpack(data[name], Uint32Array));

  const DETECTED = 7; // a mark's code; lower ones are states
  const RECENT_DAYS = 7;
  const LINK_COLOUR = "#666666";
  // In the order of drawing. Shapes differ too, so that nothing rests on colour alone.
  const LOOKS = [
    { label: "Susceptible", colour: "#bbbbbb", shape: "dot", size: 0.6 },
    { label: "Immune by vaccine", colour: "#0072b2", shape: "square", size: 0.9 },
    { label: "Recovered", colour: "#009e73", shape: "dot", size: 0.9 },
    { label: "Destroyed", colour: "#000000", shape: "cross", size: 1.1 },
    { label: "Infected, not yet detected", colour: "#d55e00", shape: "dot", size: 1.6 },
    { label: "Infected and detected", colour: "#e69f00", shape: "triangle", size: 2 },
  ];
  const [HIDDEN, KNOWN] = [4, 5];
  const LOOK_OF_STATE = [0, HIDDEN, HIDDEN, HIDDEN, 2, 1, 3];
  const radiusAmong = (places) => Math.min(9, Math.max(1.3, 300 / Math.sqrt(1 + places / 2)));
  const smallRadius = radiusAmong(bystanders.length + units.length);
  const radius = Math.min(radiusAmong(units.length), Math.max(smallRadius, 3.5));

  function drawMark(context, look, x, y, r) {
    context.fillStyle = context.strokeStyle = look.colour;
    if (look.shape === "square" || r < 2) return context.fillRect(x - r, y - r, 2 * r, 2 * r);
    context.beginPath();
    if (look.shape === "dot") {
      context.arc(x, y, r, 0, 2 * Math.PI);
    } else if (look.shape === "triangle") {
      for (const [across, down] of [[0, -1], [1, 0.8], [-1, 0.8]]) context.lineTo(x + across * r, y + down * r);
    } else {
      for (const down of [-r, r]) {
        context.moveTo(x - r, y - down);
        context.lineTo(x + r, y + down);
      }
      context.lineWidth = r / 2;
      return context.stroke();
    }
    context.fill();
  }

  function drawUnits(context, look, places, chosen) {
    const size = look.size * (look === LOOKS[0] ? smallRadius : radius);
    for (let i = 0; i < places.length; i += 2) {
      if (chosen(i / 2)) drawMark(context, look, places[i] * pixels, places[i + 1] * pixels, size);
    }
  }

  function looksOn(day) {
    const states = new Uint8Array(units.length / 2);
    const detected = new Uint8Array(states.length);
    for (const mark of marks.subarray(0, markEnds[day])) {
      const [unit, code] = [mark >>> 3, mark & 7];
      if (code === DETECTED) detected[unit] = 1;
      else states[unit] = code;
    }
    return states.map((state, unit) => (LOOK_OF_STATE[state] === HIDDEN && detected[unit] ? KNOWN : LOOK_OF_STATE[state]));
  }

  function drawZones(day) {
    for (const zone of [...data.zones].reverse()) {
      pen.fillStyle = zone.colour;
      for (let i = 0; i < 2 * focusEnds[day]; i += 2) {
        pen.beginPath();
        pen.arc(foci[i] * pixels, foci[i + 1] * pixels, zone.radius * side, 0, 2 * Math.PI);
        pen.fill();
      }
    }
  }

  function drawLinks(day) {
    pen.strokeStyle = LINK_COLOUR;
    pen.lineWidth = Math.min(2, radius / 3);
    for (let i = 4 * linkEnds[Math.max(day - RECENT_DAYS, 0)]; i < 4 * linkEnds[day]; i += 4) {
      pen.beginPath();
      pen.moveTo(links[i] * pixels, links[i + 1] * pixels);
      pen.lineTo(links[i + 2] * pixels, links[i + 3] * pixels);
      pen.stroke();
    }
  }

  function drawScale() {
    pen.fillStyle = "#000000";
    pen.fillRect(30, side - 30, data.scale.length * side, 5);
    pen.font = "28px system-ui, sans-serif";
    pen.fillText(`${data.scale.km} km`, 30, side - 42);
  }

  function addKey(label, paint) {
    const sample = Object.assign(document.createElement("canvas"), { width: 32, height: 32 });
    paint(sample.getContext("2d"));
    document.getElementById("replay-key").appendChild(document.createElement("li")).append(sample, label);
  }

  function addBar(label, colour, height) {
    addKey(label, (context) => Object.assign(context, { fillStyle: colour }).fillRect(0, 16 - height / 2, 32, height));
  }

  const backdrop = Object.assign(document.createElement("canvas"), { width: side, height: side });
  drawUnits(backdrop.getContext("2d"), LOOKS[0], bystanders, () => true);
  for (const look of [...LOOKS].reverse()) addKey(look.label, (context) => drawMark(context, look, 16, 16, 11));
  addBar(`Spread in the last ${RECENT_DAYS} days`, LINK_COLOUR, 3);
  for (const zone of data.zones) addBar(`Zone: ${zone.name}`, zone.colour, 32);
  const counts = data.counts.map(({ label, values }) => {
    const row = document.getElementById("replay-counts").insertRow();
    row.appendChild(document.createElement("th")).textContent = label;
    return { cell: row.insertCell(), values: unpack(values, Uint32Array) };
  });

  function show() {
    const day = slider.valueAsNumber;
    const looks = looksOn(day);
    pen.clearRect(0, 0, side, side);
    drawZones(day);
    pen.drawImage(backdrop, 0, 0);
    LOOKS.forEach((look, code) => {
      if (code === HIDDEN) drawLinks(day);
      drawUnits(pen, look, units, (unit) => looks[unit] === code);
    });
    drawScale();
    document.getElementById("day-number").textContent = day;
    for (const { cell, values } of counts) cell.textContent = values[day - 1].toLocaleString("en");
  }

  let timer = null;

  function pause() {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  }

  function play() {
    if (slider.valueAsNumber === data.days) slider.value = 1;
    button.textContent = "Pause";
    show();
    timer = setInterval(() => {
      slider.stepUp();
      show();
      if (slider.valueAsNumber === data.days) pause();
    }, Math.min(200, Math.max(30, 15000 / data.days)));
  }

  button.addEventListener("click", () => (timer === null ? play() : pause()));
  slider.addEventListener("input", () => {
    pause();
    show();
  });
  show();
})();
