/** Seeded choices, from a xorshift generator. */
export function chooser(seed) {
  let state = 0x9e3779b9 ^ seed;
  function below(count) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * count);
  }
  return { below, pick: (list) => list[below(list.length)], oneIn: (count) => below(count) === 0 };
}
