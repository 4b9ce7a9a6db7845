import { MigrationError } from '../error.js'

const MARKS = [
  { bytes: [0xef, 0xbb, 0xbf], encoding: 'utf-8' },
  { bytes: [0xff, 0xfe], encoding: 'utf-16le' },
  { bytes: [0xfe, 0xff], encoding: 'utf-16be' },
]

function decoderFor(encoding: string, file: string): InstanceType<typeof TextDecoder> {
  try {
    // In Java, and so to Flyway, UTF-16 without a mark is big-endian.
    return new TextDecoder(/^utf-?16$/i.test(encoding) ? 'utf-16be' : encoding, { fatal: true })
  } catch {
    throw new MigrationError(`The encoding "${encoding}" is not known. Try windows-1252.`, { file })
  }
}

/** Other encodings almost never give valid UTF-8 beyond ASCII by chance. */
function isSurelyUtf8(bytes: Uint8Array): boolean {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes).length < bytes.length
  } catch {
    return false
  }
}

export interface Decoding {
  /** Of a file that has no byte-order mark. */
  readonly encoding: string
  /** What to do about a file that is in another. */
  readonly cure: string
}

const ONLY_UNICODE: Decoding = { encoding: 'UTF-8', cure: 'Save it as UTF-8.' }

/** The text of a file. Whatever would come out garbled is refused. */
export function decodeFile(
  bytes: Uint8Array,
  file: string,
  decoding: Decoding = ONLY_UNICODE,
): string {
  const mark = MARKS.find(mark => mark.bytes.every((byte, index) => bytes[index] === byte))
  const encoding = mark?.encoding ?? decoding.encoding
  const refuse = (problem: string): never => {
    throw new MigrationError(`${problem} ${decoding.cure}`, { file })
  }

  const decoder = decoderFor(encoding, file)
  if (!decoder.encoding.startsWith('utf-') && isSurelyUtf8(bytes)) {
    refuse(`The file is UTF-8, but the encoding is set to ${encoding}.`)
  }
  let text = ''
  try {
    // As a stream, because otherwise Node 20 reads windows-1252 as Latin-1.
    text = decoder.decode(bytes, { stream: true }) + decoder.decode()
  } catch {
    refuse(`The file is not valid ${encoding}.`)
  }
  if (text.includes('\0'))
    refuse(`Read as ${encoding}, the file has NUL characters, as UTF-16 would.`)
  return text
}
