// The export's preview and its three file buttons. The preview is the SVG file itself, enlarged.
const DOTS_PER_INCH = 300;
const MM_PER_INCH = 25.4;
const TALLEST_PREVIEW = 470;
const ARROWS = { ArrowLeft: [-2, 0], ArrowRight: [2, 0], ArrowUp: [0, -2], ArrowDown: [0, 2] };
const LONE_MARKER = '<g class="legendfill"/><g class="legendlines"/><g class="legendsymbols"';
const previews = new WeakMap();

function crc32(bytes) {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (0xedb88320 & -(crc & 1));
  }
  return ~crc;
}

// Without this chunk, a journal's checker takes the image for 72 dpi.
function withResolution(png) {
  const afterHeader = 33, chunk = new DataView(new ArrayBuffer(21));
  chunk.setUint32(0, 9);
  [..."pHYs"].forEach((letter, i) => chunk.setUint8(4 + i, letter.charCodeAt(0)));
  for (const at of [8, 12]) chunk.setUint32(at, Math.round(DOTS_PER_INCH / 0.0254));
  chunk.setUint8(16, 1);
  chunk.setUint32(17, crc32(new Uint8Array(chunk.buffer, 4, 13)));
  return new Blob([png.slice(0, afterHeader), chunk, png.slice(afterHeader)], { type: "image/png" });
}

async function asPng(svg, millimetres) {
  const [width, height] = millimetres.map((length) => Math.round(length / MM_PER_INCH * DOTS_PER_INCH));
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = canvas.getContext("2d");
  context.fillStyle = "white";
  context.fillRect(0, 0, width, height);
  context.drawImage(image, 0, 0, width, height);
  return withResolution(await new Promise((resolve) => canvas.toBlob(resolve)));
}

function download(file, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

class Preview {
  constructor(frame) {
    Object.assign(this, { sheet: frame.querySelector(".sheet"), status: frame.querySelector(".status") });
    for (const button of frame.querySelectorAll("button")) {
      button.onclick = () => this.save(button.value).catch(() => this.say("The browser could not make this file."));
    }
  }

  say(text) {
    this.status.textContent = text;
  }

  update(component) {
    const { data } = component, state = data.figure + data.millimetres;
    Object.assign(this, { component, data });
    if (data.pdf && this.awaitsPdf) {
      this.awaitsPdf = false;
      const bytes = Uint8Array.from(atob(data.pdf.content), (letter) => letter.charCodeAt(0));
      if (bytes.length) download(new Blob([bytes], { type: "application/pdf" }), `${data.name}.pdf`);
      this.say(data.pdf.problem);
    }
    if (state === this.state) return;
    this.state = state;
    this.sheet.setAttribute("aria-busy", true);
    const svg = (this.svg = this.draw(data));
    svg.then((text) => svg === this.svg && this.show(text, data), (error) => {
      this.state = null;
      this.say(error.message);
    });
  }

  async draw({ figure, millimetres, plotly }) {
    const Plotly = await loadPlotly(plotly), drawing = JSON.parse(figure), { width, height } = drawing.layout;
    const svg = await Plotly.toImage(drawing, { format: "svg", width, height, imageDataOnly: true });
    const size = `width="${millimetres[0]}mm" height="${millimetres[1]}mm" preserveAspectRatio="none"`;
    // Plotly sets a legend's marker midway between two names, unless it lies on a line.
    const closer = svg.replaceAll(LONE_MARKER, '$& transform="translate(10)"');
    return closer.replace(/width="[\d.]+" height="[\d.]+"/, size);
  }

  show(text, { labels, description }) {
    const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
    const { width, height } = svg.viewBox.baseVal, focused = this.sheet.querySelector(":focus")?.ariaLabel;
    this.sheet.replaceChildren(svg);
    this.sheet.style.maxWidth = `${width * Math.max(1, Math.min(TALLEST_PREVIEW / height, 1.6))}px`;
    this.sheet.setAttribute("aria-label", `Preview: ${description}`);
    this.sheet.setAttribute("aria-busy", false);
    labels.forEach((label, index) => {
      const handle = svg.querySelector(`.annotation[data-index="${index}"] .annotation-text-g`);
      if (handle) this.makeMovable(handle, label, () => width / svg.getBoundingClientRect().width);
      if (handle && handle.ariaLabel === focused) handle.focus();
    });
  }

  // A label follows the pointer or the arrow keys. The server then draws the figure again, with its leader line.
  makeMovable(handle, label, scale) {
    let moved = [0, 0];
    const moveTo = (offset) => handle.setAttribute("transform", `translate(${(moved = offset)})`);
    const report = () => {
      if (!moved.some(Boolean)) return;
      this.component.setTriggerValue("drag", { ...label, right: label.right + moved[0], up: label.up - moved[1] });
      // The server may put it back, and that must be drawn too.
      this.state = null;
    };
    handle.classList.add("movable");
    Object.assign(handle, { tabIndex: 0, role: "button", ariaLabel: `Move the label ${label.name}` });
    handle.onpointerdown = (start) => {
      const [x, y] = moved;
      handle.setPointerCapture(start.pointerId);
      handle.onpointermove = (now) => {
        moveTo([x + (now.clientX - start.clientX) * scale(), y + (now.clientY - start.clientY) * scale()]);
      };
      handle.onlostpointercapture = () => {
        handle.onpointermove = null;
        report();
      };
    };
    handle.onkeydown = (event) => {
      if (!ARROWS[event.key]) return;
      event.preventDefault();
      moveTo(moved.map((length, axis) => length + ARROWS[event.key][axis]));
      clearTimeout(this.pause);
      this.pause = setTimeout(report, 600);
    };
  }

  async save(format) {
    const svg = await this.svg, { name, millimetres } = this.data;
    this.say(format === "pdf" ? "Making the PDF…" : "");
    this.awaitsPdf ||= format === "pdf";
    if (format === "svg") download(new Blob([svg], { type: "image/svg+xml" }), `${name}.svg`);
    if (format === "png") download(await asPng(svg, millimetres), `${name}.png`);
    this.component.setTriggerValue("save", format === "pdf" ? { svg } : { format });
  }
}

export default function (component) {
  const frame = component.parentElement.querySelector(".export");
  if (!previews.has(frame)) previews.set(frame, new Preview(frame));
  previews.get(frame).update(component);
}
