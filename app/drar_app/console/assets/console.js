"use strict";

const QUIET_MS = 400;
const underWay = new Map();
const slot = (form, name) => form.querySelector(`[data-slot=${name}]`);

function say(place, message) {
  const note = Object.assign(document.createElement("p"), { className: "fault", textContent: message });
  note.setAttribute("role", "alert");
  place.replaceChildren(note);
}

function setBusy(form, call) {
  underWay.get(form)?.abort();
  underWay.set(form, call);
  form.setAttribute("aria-busy", Boolean(call));
  slot(form, "busy")?.replaceChildren(call ? "Reading…" : "");
}

// The header shows the service that the form comes from this page, and from no other site.
async function send(form, action, isReading) {
  const call = Object.assign(new AbortController(), { isReading });
  setBusy(form, call);
  const fields = new FormData(form);
  const body = form.enctype === "multipart/form-data" ? fields : new URLSearchParams(fields);
  const faults = slot(form, "fault");
  faults.replaceChildren();
  try {
    const headers = { "X-DRAR-Console": "1" };
    const answer = await fetch(action, { method: "POST", body, headers, signal: call.signal });
    const html = await answer.text();
    if (call.isStale) return send(form, action, true);
    const next = answer.headers.get("Console-Next");
    if (next) return next === "reload" ? location.reload() : location.assign(next);
    const name = answer.headers.get("Console-Slot");
    if (!name) {
      const why = answer.status === 413 ? "The files are too large" : "The service failed";
      say(isReading ? readingFault(form) : faults, `${why} (status ${answer.status}).`);
    } else {
      fill(name === "fault" && isReading ? readingFault(form) : slot(form, name), html);
      unfoldNamed(form);
    }
  } catch (error) {
    if (call.signal.aborted) return;
    const hint = form.id === "upload" ? " If a file has changed since you chose it, choose it again." : "";
    say(isReading ? readingFault(form) : faults, `The form could not be sent.${hint}`);
  }
  setBusy(form, null);
}

// It takes the place of the summary, and leaves the columns with their corrections.
function readingFault(form) {
  const reading = slot(form, "reading");
  reading.querySelectorAll(".fault, .summary, .caution").forEach((stale) => stale.remove());
  return reading.insertAdjacentElement("afterbegin", document.createElement("div"));
}

// A fault may ask for a field that is folded away.
function unfoldNamed(form) {
  const said = form.querySelector(".fault")?.textContent ?? "";
  for (const label of form.querySelectorAll("details label")) {
    if (said.includes(`“${label.textContent}”`) || said.includes(`${label.textContent}:`)) label.closest("details").open = true;
  }
}

function fill(place, html) {
  const focused = place.contains(document.activeElement) && document.activeElement.id;
  place.innerHTML = html;
  const again = focused && document.getElementById(focused);
  if (!again) return;
  again.closest("details")?.setAttribute("open", "");
  again.focus();
}

function followUpload(form) {
  let timer;
  const reread = () => {
    clearTimeout(timer);
    if (form.elements.schedule.files.length && !underWay.get(form)) send(form, form.elements.read.formAction, true);
  };
  form.addEventListener("submit", () => clearTimeout(timer));
  form.addEventListener("change", ({ target }) => {
    if (!target.closest("[data-rereads]")) return;
    if (target.name === "columns") keepOnly(target);
    // Its answer would undo this change. It is waited for all the same, or each change to a large
    // file would take up another of the service's processes.
    if (underWay.get(form)?.isReading) underWay.get(form).isStale = true;
    clearTimeout(timer);
    timer = setTimeout(reread, target.type === "file" ? 0 : QUIET_MS);
  });
  reread(); // The browser may have restored the files.
}

// A field has one column, and a header one meaning in all the files. The latest choice holds.
function keepOnly(chosen) {
  const field = (control) => control.value.split("=")[0];
  for (const other of chosen.form.querySelectorAll("[name=columns]")) {
    const clashes = other.dataset.header === chosen.dataset.header || (field(chosen) && field(other) === field(chosen));
    if (other !== chosen && clashes) other.value = "";
  }
}

async function followSearch(panel) {
  const points = [];
  const show = (id, text) => {
    const place = document.getElementById(id);
    if (place.textContent !== text) place.textContent = text;
  };
  const minutes = (value) => value?.toLocaleString("en", { maximumFractionDigits: 1 }) ?? "–";
  for (let wait = 0; ; wait = 0.5) {
    let job;
    try {
      const answer = await fetch(`${panel.dataset.job}?wait=${wait}`);
      if ([401, 404].includes(answer.status)) return location.reload();
      if (!answer.ok) throw new Error(answer.statusText);
      job = await answer.json();
    } catch {
      show("state", "The service is not answering. Trying again…");
      await new Promise((resume) => setTimeout(resume, 2000));
      continue;
    }
    if (job.finished_at) return location.reload();
    const state = job.status === "queued" ? "Waiting for a solver…" : "Searching…";
    show("state", job.stop_requested ? "Stopping…" : state);
    if (!job.progress) continue;
    const { objective, lower_bound: bound, gap, elapsed_seconds: seconds } = job.progress;
    show("objective", minutes(objective));
    show("bound", minutes(bound));
    // Rounding down would claim more than was proven.
    show("gap", gap === null ? "–" : `${(Math.ceil(gap * 1000 - 1e-6) / 10).toFixed(1)}%`);
    show("seconds", seconds.toFixed(0));
    points.push({ objective, bound });
    draw(panel, points);
  }
}

function draw(panel, points) {
  const values = points.flatMap(({ objective, bound }) => [objective, bound ?? objective]);
  const least = values.reduce((a, b) => Math.min(a, b));
  const span = values.reduce((a, b) => Math.max(a, b)) - least || 1;
  const step = 600 / Math.max(points.length - 1, 10);
  for (const line of ["objective", "bound"]) {
    const corners = points.map((point, n) => point[line] === null ? "" : `${n * step},${122 - (114 * (point[line] - least)) / span}`);
    panel.querySelector(`polyline.${line}`).setAttribute("points", corners.join(" "));
  }
}

document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  if (form.method !== "post") return;
  event.preventDefault();
  // A second press must not start a second run.
  const call = underWay.get(form);
  const isReading = submitter?.id === "read";
  if (call && (isReading || !call.isReading)) return;
  send(form, submitter?.getAttribute("formaction") ?? form.action, isReading);
});
// The Back button can restore a page as it was left, in the middle of sending.
addEventListener("pageshow", ({ persisted }) => persisted && underWay.forEach((_, form) => setBusy(form, null)));

for (const time of document.querySelectorAll("time")) {
  time.textContent = new Date(time.dateTime).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
}
document.querySelectorAll("#upload").forEach(followUpload);
document.querySelectorAll("#progress").forEach(followSearch);
