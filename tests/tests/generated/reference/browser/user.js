// What a person does on the page, finding things by their labels.

const failures = [];
let checked = 0;
window.addEventListener("error", (event) => failures.push(event.message));

function same(got, wanted) {
  checked += 1;
  const [a, b] = [JSON.stringify(got), JSON.stringify(wanted)];
  if (a !== b) failures.push(`check ${checked}: got ${a}, not ${b}`);
}

const all = (selector) => [...document.querySelectorAll(selector)];
const register = (name) => all("input").find((each) => each.ariaLabel === `Value of ${name}`);
const field = (name) => all("label").find((each) => each.textContent === name).control;
const note = (control) => document.getElementById(control.getAttribute("aria-describedby")).textContent;
const bits = (control) => [...control.closest("section").querySelectorAll("[aria-pressed]")];
const pattern = (control) => bits(control).map((bit) => Number(bit.ariaPressed === "true")).join("");
const visibleText = () => all("header, nav, main").map((each) => each.textContent).join("");
const listed = () => all(".value").filter((each) => !each.closest("[hidden]"))
  .map((each) => each.ariaLabel.slice("Value of ".length));

function shown(name) {
  const control = field(name);
  if (control.type === "checkbox") return control.checked;
  return control.selectedOptions?.[0].text ?? control.value;
}

/** Enters text, and gives what the page says about it. */
function type(control, text) {
  control.value = text;
  control.dispatchEvent(new Event("input", { bubbles: true }));
  return note(control);
}

function choose(name, text) {
  const control = field(name);
  type(control, [...control.options].find((option) => option.text === text).value);
}

function filter(text) {
  const box = document.querySelector("[type=search]");
  box.value = text;
  box.dispatchEvent(new Event("input"));
}

function report(checks, given) {
  try {
    checks(given);
  } catch (error) {
    failures.push(error.stack);
  }
  const verdict = document.body.appendChild(document.createElement("pre"));
  verdict.id = "verdict";
  verdict.textContent = failures.join("\n") || (checked > 0 ? "held" : "nothing was checked");
}
