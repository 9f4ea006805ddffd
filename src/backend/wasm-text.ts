/**
 * WebAssembly as ASCII text, for embedding. Gzip makes it a third smaller than base64, as it keeps repeats aligned, and gives
 * the commonest bytes the characters that are commonest in JavaScript.
 */

const CHARACTERS = 'etrsni, ao.()=luch:df{}pm;w[]gb0+yv1>&k?x*2|SA-!M/3I_4PTOC6ERjzFBLNUWq8D5GV7KZQ9HJ%XY^@';
/** A byte of a rank beyond the characters takes one of these first. */
const PREFIXES = ' #~';
// biome-ignore format: a table
const COMMONEST = [32, 0, 3, 2, 1, 106, 65, 4, 33, 11, 116, 40, 253, 34, 64, 12, 5, 43, 8, 127, 6, 16, 7, 10, 9, 57, 14, 13, 160, 162, 15, 73, 240, 68, 75, 108, 124, 19, 20, 161, 242, 107, 27, 101, 17, 24, 18, 97, 114, 22, 70, 252, 36, 77, 100, 21, 23, 25, 28, 96, 47, 99, 115, 26, 110, 87, 93, 111, 123, 113, 52, 63, 163, 117, 154, 30, 56, 80, 153, 69];
const BY_RANK = [...new Set([...COMMONEST, ...Array(256).keys()])];

export function toText(bytes: Uint8Array): string {
  const { length } = CHARACTERS;
  return Array.from(bytes, (byte) => {
    const rank = BY_RANK.indexOf(byte);
    return PREFIXES[Math.floor(rank / length)].trim() + CHARACTERS[rank % length];
  }).join('');
}

export function toBytes(text: string): number[] {
  return Array.from(text.match(/[#~]?./g) ?? [], (code) => {
    const page = code.length > 1 ? PREFIXES.indexOf(code[0]) : 0;
    return BY_RANK[page * CHARACTERS.length + CHARACTERS.indexOf(code[code.length - 1])];
  });
}
