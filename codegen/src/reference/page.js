// The editors and the filter. A register gets its editor when it is first touched, so a page with
// thousands of them opens at once.

/** Shows, or with no message clears, what is wrong with a control. */
function mark(control, message) {
  document.getElementById(control.getAttribute("aria-describedby")).textContent = message;
  control.setAttribute("aria-invalid", message !== "");
}

/** Whether an option of an enum stands for a code. It may list several, as in `1|4..7`. */
function hasCode(option, code) {
  const runs = (option.dataset.codes ?? option.value).split("|").map((run) => run.split(".."));
  return runs.some(([first, last = first]) => BigInt(first) <= code && code <= BigInt(last));
}

class FieldEditor {
  constructor(row) {
    this.lsb = BigInt(row.dataset.lsb);
    this.mask = ((1n << BigInt(row.dataset.width)) - 1n) << this.lsb;
    this.isFixed = row.dataset.fixed === "true";
    this.control = row.querySelector("input, select");
    if (this.control.type === "text") {
      this.number = new NumberField(Number(row.dataset.width), this.control.dataset);
    }
  }

  code() {
    if (this.number) return this.number.encode(this.control.value);
    return BigInt(this.control.type === "checkbox" ? this.control.checked : this.control.value);
  }

  show(value, reset, keepText) {
    const code = (value & this.mask) >> this.lsb;
    const invalid = `invalid code ${code}`;
    let isValid = true;
    if (this.number) {
      const meaning = this.number.describe(code);
      isValid = meaning !== null;
      if (!keepText) this.control.value = meaning ?? invalid;
    } else if (this.control.type === "checkbox") {
      this.control.checked = code === 1n;
    } else {
      this.control.querySelector("[disabled]")?.remove();
      const found = [...this.control.options].find((option) => hasCode(option, code));
      isValid = found !== undefined;
      if (!isValid) this.control.appendChild(new Option(invalid, code)).disabled = true;
      this.control.value = found?.value ?? code;
    }
    let message = isValid ? "" : `Code ${code} has no meaning.`;
    if (this.isFixed && ((value ^ reset) & this.mask)) message = "Differs from its fixed value.";
    mark(this.control, message);
  }
}

class RegisterEditor {
  constructor(section) {
    this.section = section;
    this.bits = Number(section.dataset.bits);
    this.reset = this.value = BigInt(section.dataset.reset);
    this.input = section.querySelector(".value");
    this.fields = [...section.querySelectorAll("tbody tr")].map((row) => new FieldEditor(row));
  }

  /** Takes what a control now holds. `keepText` leaves alone what is still being typed. */
  edit(control, keepText) {
    const field = this.fields.find((each) => each.control === control);
    try {
      const value = field
        ? (this.value & ~field.mask) | (field.code() << field.lsb)
        : parseRegister(control.value, this.bits);
      this.show(value, keepText ? control : null);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      mark(control, error.message);
      this.section.classList.add("stale");
    }
  }

  press(button) {
    const { bit } = button.dataset;
    this.show(bit === undefined ? this.reset : this.value ^ (1n << BigInt(bit)), null);
  }

  show(value, typing) {
    this.value = value;
    this.section.classList.remove("stale");
    if (typing !== this.input) this.input.value = `0x${hex(value, this.bits)}`;
    for (const field of this.fields) field.show(value, this.reset, typing === field.control);
    for (const button of this.section.querySelectorAll("[data-bit]")) {
      button.setAttribute("aria-pressed", ((value >> BigInt(button.dataset.bit)) & 1n) === 1n);
    }
    const stray = this.fields.reduce((rest, field) => rest & ~field.mask, value);
    mark(this.input, stray ? `Bits 0x${hex(stray, this.bits)} are in no field.` : "");
    const bytes = hex(value, this.bits).match(/../g);
    if (this.section.dataset.little === "true") bytes.reverse();
    const order = bytes.length > 1 ? `, on the bus ${bytes.join(" ")}` : "";
    this.section.querySelector(".forms").textContent = `decimal ${value}${order}`;
  }
}

const sections = [...document.querySelectorAll(".register")];
const links = [...document.querySelectorAll("nav li")];
const filter = document.getElementById("filter");
const editors = new Map();
let searchTexts;

function editorOf(element) {
  const section = element.closest(".register");
  if (!editors.has(section)) editors.set(section, new RegisterEditor(section));
  return editors.get(section);
}

/** Whether a word is an address of a register, or of an element of an array. */
function isAddressOf(section, word) {
  const { address, count, stride, each } = section.dataset;
  const above = Number(word) - address;
  const element = Number(stride) && Math.min(Math.floor(above / stride), count - 1);
  return above >= 0 && above - element * stride < Number(each);
}

function applyFilter() {
  searchTexts ??= sections.map((section) => {
    const parts = section.querySelectorAll("h2, .about, tbody th, tbody [data-label]");
    return [...parts].map((part) => part.textContent).join(" ").toLowerCase();
  });
  const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
  let shown = 0;
  sections.forEach((section, at) => {
    const matches = words.every((word) =>
      /^0x[0-9a-f]+$/.test(word) ? isAddressOf(section, word) : searchTexts[at].includes(word));
    section.hidden = links[at].hidden = !matches;
    if (matches) shown += 1;
  });
  document.getElementById("overview").hidden = words.length > 0;
  document.getElementById("matches").textContent =
    words.length > 0 ? `${shown} of ${sections.length} registers` : "";
}

const registers = document.getElementById("registers");
registers.addEventListener("input", ({ target }) => editorOf(target).edit(target, true));
registers.addEventListener("change", ({ target }) => editorOf(target).edit(target, false));
registers.addEventListener("click", ({ target }) => {
  if (target.matches("button")) editorOf(target).press(target);
});
filter.addEventListener("input", applyFilter);
document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target.matches("input:not([type=checkbox])")) return;
  event.preventDefault();
  filter.focus();
});
