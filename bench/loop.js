export function fillWith(draw, out) {
  for (let i = 0; i < out.length; i++) out[i] = draw();
}
