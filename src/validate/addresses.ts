import { refuse } from '../types/codecs/codec.js'

const OCTET = /^(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)$/

function binary(groups: readonly string[], radix: number, width: number): string {
  return groups
    .map(group => Number.parseInt(group, radix).toString(2).padStart(width, '0'))
    .join('')
}

/** An address as a string of 32 or 128 bits. */
function bitsOf(address: string): string | undefined {
  const octets = address.split('.')
  if (octets.length === 4 && octets.every(octet => OCTET.test(octet))) return binary(octets, 10, 8)

  const url = `http://[${address}]`
  if (!/^[\da-f:.]+$/i.test(address) || !URL.canParse(url)) return undefined
  // A URL has the address in hex, with at most one gap of zeros.
  const halves = new URL(url).hostname.slice(1, -1).split('::')
  const [start = '', end = ''] = halves.map(half => binary(half.match(/\w+/g) ?? [], 16, 16))
  return start + end.padStart(128 - start.length, '0')
}

/** A network has no bit set to the right of its mask. */
export function checkAddress(text: string, isNetwork: boolean): void {
  const [, address = '', length] = /^([^/]{1,45})(?:\/(0|[1-9]\d{0,2}))?$/.exec(text) ?? []
  const bits = bitsOf(address)
  const mask = Number(length ?? bits?.length)
  if (bits === undefined || mask > bits.length) refuse("expected an address such as '192.0.2.1'")
  if (isNetwork && bits.includes('1', mask)) refuse("expected a network such as '192.0.2.0/24'")
}
