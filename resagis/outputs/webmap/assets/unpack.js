/** The bytes in a base64 text that zlib has compressed. */
function inflate(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  const inflater = new DecompressionStream("deflate");
  const writer = inflater.writable.getWriter();
  writer.write(bytes);
  writer.close();
  return new Response(inflater.readable).arrayBuffer();
}

async function unpack(text) {
  return JSON.parse(new TextDecoder().decode(await inflate(text)));
}

/** Interpolates in a square lattice of values. `x` and `y` run from 0 to 1 across all of it. */
function interpolate(values, count, x, y) {
  const i = Math.floor(x * (count - 1)), j = Math.floor(y * (count - 1)), node = j * count + i;
  const u = x * (count - 1) - i, v = y * (count - 1) - j;
  const below = values[node] * (1 - u) + values[node + 1] * u;
  const above = values[node + count] * (1 - u) + values[node + count + 1] * u;
  return below * (1 - v) + above * v;
}
