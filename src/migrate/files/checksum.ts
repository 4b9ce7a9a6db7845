// The CRC-32 of zlib, which a browser does not offer.
const POLYNOMIAL = 0xedb88320

const REMAINDERS = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? POLYNOMIAL : 0)
  return remainder
})

/** Flyway's: a signed CRC-32 of the text without its line breaks. */
export function checksumOf(text: string): number {
  const bytes = new TextEncoder().encode(text.replace(/[\r\n]/g, ''))
  return ~bytes.reduce((sum, byte) => (sum >>> 8) ^ (REMAINDERS[(sum ^ byte) & 0xff] ?? 0), -1)
}
