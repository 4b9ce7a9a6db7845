// X.509 certificates for tests of TLS. Node can sign, but has nothing that writes a certificate.
import { generateKeyPairSync, sign, X509Certificate } from 'node:crypto'

export interface Certificate {
  readonly name: string
  readonly cert: string
  readonly key: string
}

function der(tag: number, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts)
  const size = body.length
  const length = size < 0x80 ? [size] : size < 0x100 ? [0x81, size] : [0x82, size >> 8, size & 0xff]
  return Buffer.concat([Buffer.from([tag, ...length]), body])
}

const hex = (digits: string) => Buffer.from(digits, 'hex')
const sequence = (...parts: Buffer[]) => der(0x30, ...parts)
const time = (digits: string) => der(0x18, Buffer.from(digits))
const commonName = (name: string) =>
  sequence(der(0x31, sequence(hex('0603550403'), der(0x0c, Buffer.from(name)))))

const VERSION_3 = hex('a003020102')
const ECDSA_WITH_SHA256 = hex('300a06082a8648ce3d040302')
const IS_AUTHORITY = hex('a3133011300f0603551d130101ff040530030101ff')

let serial = 0

/** A certificate for a host or a user. Without an issuer it is an authority, and signs itself. */
export function certificate(name: string, issuer?: Certificate): Certificate {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
  const key = privateKey.export({ type: 'pkcs8', format: 'pem' }).toString()
  const signed = sequence(
    VERSION_3,
    der(0x02, Buffer.from([(serial++ % 127) + 1])),
    ECDSA_WITH_SHA256,
    commonName(issuer?.name ?? name),
    sequence(time('20000101000000Z'), time('99991231235959Z')),
    commonName(name),
    publicKey.export({ type: 'spki', format: 'der' }),
    ...(issuer ? [] : [IS_AUTHORITY]),
  )
  const signature = der(0x03, hex('00'), sign('sha256', signed, issuer?.key ?? key))
  const whole = sequence(signed, ECDSA_WITH_SHA256, signature)
  return { name, key, cert: new X509Certificate(whole).toString() }
}
