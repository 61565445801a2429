// The controls and legends round the picture. Users' names enter the page as text alone, never as markup.

const STRETCHES = [1, 2, 3, 5, 10, 20, 50];

const byId = (id) => document.getElementById(id);
const figure = (value, digits = 3) => String(Number(value.toPrecision(digits)));

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function swatch(colour) {
  const made = element("span", { className: "swatch" });
  made.style.background = colour;
  return made;
}

function titleOf(part) {
  return part.name === part.material ? part.name : `${part.name} (${part.material})`;
}

class Panel {
  constructor(model) {
    this.model = model;
    this.partBoxes = model.parts.map(() => element("input", { type: "checkbox", checked: true }));
    this.partSwatches = model.parts.map((part) => swatch(part.colour));
    const rows = model.parts.map((part, k) =>
      element("label", {}, this.partBoxes[k], this.partSwatches[k], titleOf(part)),
    );
    byId("parts").append(...rows.reverse());

    const axes = model.axes.map((name, axis) => element("option", { value: axis }, `at constant ${name}`));
    byId("cut-axis").append(...axes.sort((a, b) => a.text.localeCompare(b.text)));
    byId("length-unit").textContent = model.lengthUnit;
    byId("stretch").max = STRETCHES.length - 1;
    byId("ramp").style.background = `linear-gradient(to right, ${model.ramp.join(", ")})`;
    byId("scale-title").textContent = `dissipated in the last cycle (${model.stressUnit})`;

    const hasJoints = model.parts.some((part) => part.isJoint);
    byId("whole-choice").hidden = !model.mirrored.includes(true);
    byId("through-choice").hidden = byId("show-joints").hidden = !hasJoints;
    byId("through").checked = hasJoints && Boolean(model.energy) && !model.isPlane;
    if (!model.energy) byId("colouring").querySelector("[value=energy]").remove();
    if (!hasJoints) byId("colouring").querySelector("[value=region]").remove();
  }

  showParts(isChosen) {
    this.partBoxes.forEach((box, k) => (box.checked = isChosen(this.model.parts[k])));
  }

  /** `place` is in the view's coordinates, and the reader sees the model's. */
  moveCut(place) {
    byId("cut-place").value = figure(place + this.model.origin[byId("cut-axis").value], 6);
  }

  /** At the model's focus, or at its mirror image if the cut then takes less away. */
  startCut() {
    const axis = Number(byId("cut-axis").value);
    const { focus, mirrored } = this.model;
    const hasImage = mirrored[axis] && byId("whole").checked;
    this.moveCut(hasImage ? this.removedSide(axis) * Math.abs(focus[axis]) : focus[axis]);
  }

  /** Unless the reader flips it, that which faces the reader in the oblique view. */
  removedSide(axis) {
    return (byId("cut-flip").checked ? -1 : 1) * (axis === 1 ? -1 : 1);
  }

  readCut(bounds) {
    if (byId("cut-axis").value === "") return null;
    const axis = Number(byId("cut-axis").value);
    const side = this.removedSide(axis);
    // Just off a round number, where faces of the mesh would lie in the plane.
    const place = Number(byId("cut-place").value) - this.model.origin[axis] - side * 1e-5 * bounds.size[axis];
    const normal = [0, 1, 2].map((k) => (k === axis ? side : 0));
    return { axis, place, plane: [...normal, -side * place] };
  }

  /** All that the controls say. */
  read() {
    const isWhole = byId("whole").checked;
    const bounds = boundsOf(this.model, isWhole);
    const isShown = this.partBoxes.map((box) => box.checked);
    const isClear = this.model.parts.map((part) => byId("through").checked && !part.isJoint);
    return {
      bounds,
      copies: copiesOf(this.model, isWhole),
      cut: this.readCut(bounds),
      colouring: byId("colouring").value,
      stretch: STRETCHES[byId("stretch").value],
      hasLines: byId("lines").checked,
      isSolid: (part) => isShown[part] && !isClear[part],
      isGhost: (part) => isShown[part] && isClear[part],
    };
  }

  show(state, { entries, top }) {
    const { bounds, cut } = state;
    byId("cut-tools").hidden = !cut;
    if (cut) byId("cut-slider").value = (1000 * (cut.place - bounds.low[cut.axis])) / bounds.size[cut.axis];
    byId("stretch-note").textContent = state.stretch > 1 ? `heights × ${state.stretch}` : "";

    byId("legend").replaceChildren(...entries.map(({ name, colour }) => element("div", {}, swatch(colour), name)));
    byId("scale").hidden = top === undefined;
    [...byId("ticks").children].forEach((tick, k) => (tick.textContent = figure(((top ?? 0) * k) / 2)));
    this.partSwatches.forEach((made, part) => {
      const colour = partColour(this.model, state.colouring, part);
      made.hidden = !colour;
      made.style.background = colour ?? "";
    });
  }

  showAxes(camera) {
    const [right, up] = camera.directions;
    byId("triad").querySelectorAll("g").forEach((group, axis) => {
      const [line, text] = group.children;
      line.setAttribute("x2", 26 * right[axis]);
      line.setAttribute("y2", -26 * up[axis]);
      text.setAttribute("x", 36 * right[axis]);
      text.setAttribute("y", -36 * up[axis]);
      text.textContent = Math.hypot(right[axis], up[axis]) > 0.1 ? this.model.axes[axis] : "";
    });
  }

  showBrick(brick) {
    byId("reading").hidden = brick < 0;
    if (brick < 0) return;
    const { parts, partOf, numbers, joints, jointOf, energy, stressUnit } = this.model;
    const part = parts[partOf[brick]];
    const facts = [titleOf(part), `element ${numbers[brick]}`];
    if (energy && !Number.isNaN(energy[brick])) facts.push(`${figure(energy[brick], 4)} ${stressUnit}`);
    if (jointOf[brick] >= 0) facts.push(`averaged for ${joints[jointOf[brick]].name}`);
    byId("reading").textContent = facts.join(", ");
  }
}
