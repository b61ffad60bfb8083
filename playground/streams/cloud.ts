import { colour, onLookChange } from "../ui/chart.js";
import { element } from "../ui/dom.js";

/** Where a point of the unit square or cube lies on a canvas of side 1. */
type Projection = (x: number, y: number, z: number) => [number, number];

// RANDU's triples lie on the planes 9x − 6y + z = constant, which this view sees edge on.
const FIRST_PITCH = 0.35;
const FIRST_YAW = Math.atan2(6, 9) + Math.asin(Math.tan(FIRST_PITCH) / Math.hypot(9, 6));
const RADIANS_A_KEY = 0.01;
const RADIANS_A_PIXEL = 0.006;
/** Up to this many are drawn larger. */
const FEW_POINTS = 2000;
const KEY_TURNS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** Successive values, two or three at a time, as dots. The cube turns by pointer or by arrow keys. */
export class Cloud {
  readonly node: HTMLCanvasElement;
  private values: Float64Array = new Float64Array();
  private yaw = FIRST_YAW;
  private pitch = FIRST_PITCH;

  constructor(
    private readonly dimension: 2 | 3,
    description: string,
    signal: AbortSignal,
  ) {
    this.node = element("canvas", { class: "cloud", role: "img", "aria-label": description });
    onLookChange(this.node, signal, () => this.draw());
    if (dimension === 3) this.letTurn();
  }

  show(values: Float64Array): void {
    this.values = values;
    this.draw();
  }

  resetView(): void {
    this.turn(FIRST_YAW - this.yaw, FIRST_PITCH - this.pitch);
  }

  private turn(yaw: number, pitch: number): void {
    this.yaw += yaw;
    this.pitch += pitch;
    this.draw();
  }

  private letTurn(): void {
    const { node } = this;
    node.tabIndex = 0;
    node.addEventListener("pointerdown", ({ pointerId }) => node.setPointerCapture(pointerId));
    node.addEventListener("pointermove", ({ pointerId, movementX, movementY }) => {
      if (node.hasPointerCapture(pointerId)) this.turn(movementX * RADIANS_A_PIXEL, movementY * RADIANS_A_PIXEL);
    });
    node.addEventListener("keydown", (event) => {
      if (!Object.hasOwn(KEY_TURNS, event.key)) return;
      event.preventDefault();
      const [right, down] = KEY_TURNS[event.key];
      this.turn(right * RADIANS_A_KEY, down * RADIANS_A_KEY);
    });
  }

  private projection(): Projection {
    if (this.dimension === 2) return (x, y) => [0.04 + 0.92 * x, 0.96 - 0.92 * y];
    const [cosYaw, sinYaw, cosPitch, sinPitch] = [this.yaw, this.pitch].flatMap((angle) => [
      Math.cos(angle),
      Math.sin(angle),
    ]);
    return (x, y, z) => {
      const across = (x - 0.5) * cosYaw - (y - 0.5) * sinYaw;
      const away = (x - 0.5) * sinYaw + (y - 0.5) * cosYaw;
      return [0.5 + 0.57 * across, 0.5 - 0.57 * ((z - 0.5) * cosPitch + away * sinPitch)];
    };
  }

  private draw(): void {
    const { node, values, dimension } = this;
    const side = (node.width = node.height = Math.round(node.clientWidth * devicePixelRatio));
    const pen = node.getContext("2d")!;
    const project = this.projection();
    pen.scale(side, side);

    // Corners are numbered in binary, so an edge joins two that differ in one bit.
    const corner = (bits: number): [number, number] => project(bits & 1, (bits >> 1) & 1, bits >> 2);
    for (let bits = 0; bits < 1 << dimension; bits++) {
      for (let axis = 1; axis <= bits; axis *= 2) {
        if (!(bits & axis)) continue;
        pen.moveTo(...corner(bits - axis));
        pen.lineTo(...corner(bits));
      }
    }
    pen.strokeStyle = colour("edge");
    pen.lineWidth = devicePixelRatio / side;
    pen.stroke();

    const dot = ((values.length / dimension > FEW_POINTS ? 1.4 : 3) * devicePixelRatio) / side;
    pen.fillStyle = colour("accent", 0.8);
    for (let i = 0; i + dimension <= values.length; i += dimension) {
      const [left, top] = project(values[i], values[i + 1], values[i + 2]);
      pen.fillRect(left - dot / 2, top - dot / 2, dot, dot);
    }
  }
}
