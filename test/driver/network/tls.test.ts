import { createPrivateKey } from 'node:crypto'
import postgres from 'postgres'
import { ConnectionError, type Database, fn, pg, sql } from 'tusq'
import { type ConnectOptions, connect } from 'tusq/postgres'
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest'
import { certificate } from '../../support/certificates.js'
import { countBackends } from '../../support/ledger.js'
import { Server, writePrivate } from '../../support/server.js'

const authority = certificate('Test authority')
const stranger = certificate('Another authority')
const client = certificate('by_certificate', authority)

const RULES = `
  local     all all                         trust
  hostssl   all only_tls       127.0.0.1/32 trust
  hostnossl all only_plain     127.0.0.1/32 trust
  hostssl   all by_certificate 127.0.0.1/32 cert
  host      all by_password    127.0.0.1/32 scram-sha-256
  host      all postgres       127.0.0.1/32 trust`

let secure: Server
let plain: Server
let files: Record<'root' | 'stranger' | 'cert' | 'key' | 'lockedKey', string>

beforeAll(async () => {
  secure = await Server.create({ ssl: 'on', ssl_ca_file: 'root.crt' })
  plain = await secure.createReplica()
  const write = (name: string, text: string) => writePrivate(secure.dataFolder, name, text)
  const own = certificate('localhost', authority)
  const locked = { type: 'pkcs8', format: 'pem', cipher: 'aes-128-cbc', passphrase: 'x' } as const
  write('server.crt', own.cert)
  write('server.key', own.key)
  write('pg_hba.conf', RULES)
  files = {
    root: write('root.crt', authority.cert),
    stranger: write('stranger.crt', stranger.cert),
    cert: write('client.crt', client.cert),
    key: write('client.key', client.key),
    lockedKey: write('locked.key', `${createPrivateKey(client.key).export(locked)}`),
  }
  await secure.start({ unix_socket_directories: secure.folder })
  await plain.start({ primary_conninfo: '' })
  await using db = connect(secure.url)
  await db.exec(sql`
    create user only_tls; create user only_plain; create user by_certificate;
    create user by_password password 'p/w@d'`)
})

afterAll(async () => {
  await plain?.remove()
  await secure?.remove()
})

afterEach(() => void vi.unstubAllEnvs().unstubAllGlobals())

const isEncrypted = sql`select ssl from pg_stat_ssl where pid = pg_backend_pid()`.rows({
  ssl: pg.bool,
})

/** Fills in the files that parameters name in braces. */
function urlOf(server: Server, parameters: string): string {
  return `${server.url}?${parameters.replace(/\{(\w+)\}/g, (_, name) => Reflect.get(files, name))}`
}

/** How a connection comes about: `tls`, `plain`, or the code of its refusal. */
async function way(url: string, options?: ConnectOptions): Promise<string | undefined> {
  await using db = connect(url, options)
  try {
    return (await db.one(isEncrypted)).ssl ? 'tls' : 'plain'
  } catch (error) {
    if (error instanceof ConnectionError) return error.code
    throw error
  }
}

const NO_TLS = 'SSL_NOT_SUPPORTED'
const UNTRUSTED = 'SELF_SIGNED_CERT_IN_CHAIN'
const WRONG_NAME = 'ERR_TLS_CERT_ALTNAME_INVALID'
const NO_RULE = '28000'

/** The certificate is for this name, and not for the address. */
const BY_NAME = 'host=localhost&hostaddr=127.0.0.1'

test.each([
  ['', 'tls', 'plain'],
  ['sslmode=disable', 'plain', 'plain'],
  ['sslmode=allow', 'plain', 'plain'],
  ['sslmode=prefer', 'tls', 'plain'],
  ['sslmode=require', 'tls', NO_TLS],
  ['sslmode=no-verify&sslrootcert={stranger}', 'tls', NO_TLS],
  ['sslmode=prefer&sslrootcert={stranger}', 'tls', 'plain'],
  ['sslmode=require&sslrootcert={root}', 'tls', NO_TLS],
  ['sslmode=require&sslrootcert={stranger}', UNTRUSTED, NO_TLS],
  ['sslmode=verify-ca&sslrootcert={root}', 'tls', NO_TLS],
  ['sslmode=verify-ca&sslrootcert={stranger}', UNTRUSTED, NO_TLS],
  ['sslmode=verify-ca', UNTRUSTED, NO_TLS],
  ['sslmode=verify-full&sslrootcert={root}', WRONG_NAME, NO_TLS],
  [`sslmode=verify-full&sslrootcert={root}&${BY_NAME}`, 'tls', NO_TLS],
  [`sslmode=verify-full&${BY_NAME}`, UNTRUSTED, NO_TLS],
  ['sslrootcert={root}', 'tls', NO_TLS],
  ['sslrootcert=system', UNTRUSTED, NO_TLS],
  ['ssl=true', UNTRUSTED, NO_TLS],
  ['ssl=false', 'plain', 'plain'],
  ['sslmode=require&ssl=true', 'tls', NO_TLS],
  ['ssl=true&sslfactory=org.postgresql.ssl.NonValidatingFactory', 'tls', NO_TLS],
  [`sslaccept=strict&sslcert={root}&${BY_NAME}`, 'tls', NO_TLS],
  ['sslaccept=strict&sslcert={stranger}', UNTRUSTED, NO_TLS],
  ['sslaccept=accept_invalid_certs&sslcert={stranger}', 'tls', NO_TLS],
])('?%s gives %s on a server with TLS, and %s on one without', async (parameters, ...expected) => {
  const ways = [secure, plain].map(server => way(urlOf(server, parameters)))
  expect(await Promise.all(ways)).toEqual(expected)
})

test.each([
  ['user=only_tls', 'tls'],
  ['user=only_tls&sslmode=allow', 'tls'],
  ['user=only_tls&sslmode=disable', NO_RULE],
  ['user=only_plain', 'plain'],
  ['user=only_plain&sslmode=require', NO_RULE],
  ['user=nobody_at_all', NO_RULE],
  // The server has nothing older than TLS 1.2, so the handshake fails.
  ['ssl_min_protocol_version=TLSv1&ssl_max_protocol_version=TLSv1.1', 'plain'],
  ['user=by_certificate&sslcert={cert}&sslkey={key}', 'tls'],
  ['user=by_certificate&sslcert={cert}&sslkey={lockedKey}&sslpassword=x', 'tls'],
  ['user=by_certificate&sslmode=require', NO_RULE],
  ['user=by_password&password=p/w@d&sslmode=require&channel_binding=require', 'tls'],
  ['user=by_password&password=wrong', '28P01'],
  [
    'user=by_password&password=p/w@d&sslmode=disable&channel_binding=require',
    'CHANNEL_BINDING_REQUIRED',
  ],
])('?%s gives %s where the server has rules', async (parameters, expected) => {
  expect(await way(urlOf(secure, parameters))).toBe(expected)
})

test('an escaped password logs in', async () => {
  expect(await way(secure.url.replace('postgres@', 'by_password:p%2Fw%40d@'))).toBe('tls')
})

test.each(['prefer', 'require'])('a Unix socket needs no TLS under %s', async mode => {
  expect(await way(urlOf(secure, `host=${secure.folder}&sslmode=${mode}`))).toBe('plain')
})

test('the handshake can start at once, on a server that knows how', async () => {
  await using db = connect(secure.url)
  const { n } = await db.one(sql`show server_version_num`.rows({ n: pg.text }))
  const direct = await way(urlOf(secure, 'sslmode=require&sslnegotiation=direct'))
  expect(direct === 'tls').toBe(Number(n) >= 170_000)
})

test('the ssl option wins over the URL', async () => {
  const [off, on] = [urlOf(secure, 'sslmode=disable'), urlOf(secure, 'sslmode=require')]
  expect(await way(on, { ssl: false })).toBe('plain')
  expect(await way(off, { ssl: 'require' })).toBe('tls')
  expect(await way(off, { ssl: true })).toBe(UNTRUSTED)
  expect(await way(off, { ssl: { rejectUnauthorized: false, ca: stranger.cert } })).toBe('tls')
  expect(await way(off, { ssl: { ca: authority.cert } })).toBe(WRONG_NAME)
  expect(await way(off, { ssl: { ca: authority.cert, servername: 'localhost' } })).toBe('tls')
})

test('the variables say what the URL leaves out', async () => {
  vi.stubEnv('PGSSLROOTCERT', files.stranger)
  vi.stubEnv('PGSSLCRL', `${files.root}.missing`)
  expect([await way(secure.url), await way(plain.url)]).toEqual(['tls', 'plain'])
  vi.stubEnv('PGSSLMODE', 'require')
  expect([await way(secure.url), await way(plain.url)]).toEqual([UNTRUSTED, NO_TLS])
  expect(await way(urlOf(secure, 'sslmode=disable'))).toBe('plain')
  vi.stubEnv('PGSSLCERT', files.cert)
  vi.stubEnv('PGSSLKEY', files.key)
  expect(await way(urlOf(secure, 'user=by_certificate&sslrootcert={root}'))).toBe('tls')
})

test("on Cloudflare Workers the sockets are the driver's, which have no second try", async () => {
  vi.stubGlobal('navigator', { userAgent: 'Cloudflare-Workers' })
  expect([await way(secure.url), await way(plain.url)]).toEqual(['tls', 'plain'])
  expect(await way(urlOf(secure, 'user=only_plain'))).toBe(NO_RULE)
})

describe('a replica', () => {
  const port = sql.select().cols(() => sql.function('inet_server_port', [], pg.int4)())

  /** A replica that cannot be reached leaves the read to the primary, which is never reached. */
  async function isReached(db: Database): Promise<boolean> {
    const reached = await db.one(port).catch(() => undefined)
    await db.close()
    return reached === secure.port
  }

  test('inherits the certificates of the primary, and may set a mode of its own', async () => {
    const primary = urlOf(plain, 'user=by_certificate&sslcert={cert}&sslkey={key}')
    const address = `postgres://127.0.0.1:${secure.port}`
    expect(await isReached(connect(primary, { replicas: [{ port: secure.port }] }))).toBe(true)
    expect(await isReached(connect(primary, { replicas: [address] }))).toBe(true)
    expect(await isReached(connect(primary, { ssl: false, replicas: [address] }))).toBe(false)
    const replicas = [`${address}?sslmode=require`]
    expect(await isReached(connect(primary, { ssl: false, replicas }))).toBe(true)
  })

  test('verifies if it says so, although the primary does not', async () => {
    const options = (mode: string) => ({
      ssl: { rejectUnauthorized: false },
      replicas: [urlOf(secure, `sslmode=${mode}`)],
    })
    expect(await isReached(connect(plain.url, options('require')))).toBe(true)
    expect(await isReached(connect(plain.url, options('verify-full')))).toBe(false)
  })

  test('inherits the TLS of an instance', async () => {
    const ssl = { cert: client.cert, key: client.key, rejectUnauthorized: false }
    const instance = postgres(plain.url, { user: 'by_certificate', ssl })
    expect(await isReached(connect(instance, { replicas: [{ port: secure.port }] }))).toBe(true)
    await instance.end()
  })
})

test.each(['disable', 'require'])('rows that span many reads come whole under %s', async mode => {
  await using db = connect(urlOf(secure, `sslmode=${mode}`))
  const texts = await db.all(
    sql.select(fn.generateSeries(1, 40)).cols(n => sql`repeat(${n}::text, 30000)`.as(pg.text)),
  )
  expect(texts.filter((text, index) => text === `${index + 1}`.repeat(30_000))).toHaveLength(40)
})

test('a statement is cancelled over TLS', async () => {
  await using db = connect(urlOf(secure, 'sslmode=require'))
  const sleepers = () => countBackends(db, `wait_event = 'PgSleep'`)
  const stop = new AbortController()
  const sleeping = db.exec(sql`select pg_sleep(600)`, { signal: stop.signal })
  await expect.poll(sleepers, { timeout: 20_000 }).toBe(1)
  stop.abort()
  await expect(sleeping).rejects.toMatchObject({ kind: 'query_canceled' })
  await expect.poll(sleepers, { timeout: 20_000 }).toBe(0)
})
