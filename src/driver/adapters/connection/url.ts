// Reads a database URL. No message repeats any of it, as it may hold a password.
import { BuildError } from '../../../common/errors.js'
import { Parameters } from './parameters.js'
import { overlay, readHosts, type Settings } from './settings.js'
import { readParameters } from './url-parameters.js'

/** SQLAlchemy adds its driver to the scheme, as in `postgresql+psycopg://`. */
const PLAIN_URL = /^postgres(?:ql)?(?:\+\w+)?:\/\/([^/?]*)([^?]*)(?:\?(.*))?$/s
const JDBC_URL = /^jdbc:postgresql:(?:\/\/([^/?]*))?([^?]*)(?:\?(.*))?$/s

/** The parameters whose values have a use for `@`. In any other, it ends a misplaced password. */
const MAY_HOLD_AT = /^(?:user|password|dbname|host|options|role|ssl\w+|\w+[._][\w.]+)=/i

export interface UrlReading {
  readonly settings: Settings
  /** The names of the parameters that are meant for other tools, and have no effect. */
  readonly passedOver: readonly string[]
}

export function isServerUrl(text: string): boolean {
  return PLAIN_URL.test(text) || JDBC_URL.test(text)
}

/** A `%` that starts no escape stands for itself. */
function decode(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

/** With a bare `/`, `?` or `@` in a password, a part of it would be looked up as the host. */
function checkPassword(authority: string, path: string, query: string): void {
  const [, afterUser = ''] = /:(.*)/s.exec(authority + path) ?? []
  const hasStrayAt =
    /[@/].*@/s.test(afterUser) ||
    query.split('&').some(pair => pair.includes('@') && !MAY_HOLD_AT.test(pair))
  if (hasStrayAt && (authority + path).includes(':')) {
    throw new BuildError(
      'The database URL is malformed. In a password or a name, write / as %2F, ? as %3F and @ as %40.',
    )
  }
}

function readAuthority(authority: string): Settings {
  // A user's name may have an @ of its own, as those of Azure and Google Cloud do.
  const at = authority.lastIndexOf('@')
  const [user = '', ...password] = authority.slice(0, Math.max(at, 0)).split(':')
  const { host, port } = readHosts(authority.slice(at + 1))
  return {
    user: decode(user) || undefined,
    password: decode(password.join(':')) || undefined,
    host: host?.map(decode),
    port,
  }
}

function withoutFragment(text: string): string {
  return text.split('#', 1).join('')
}

/** Reads a URL as libpq, JDBC, Prisma and the hosts of databases write it. */
export function readUrl(url: string): UrlReading {
  const text = url.trim()
  const jdbc = JDBC_URL.exec(text)
  const parts = jdbc ?? PLAIN_URL.exec(text)
  if (!parts) {
    throw new BuildError(
      'A database URL starts with postgres://, postgresql:// or jdbc:postgresql:.',
    )
  }
  const [, authority = '', path = '', query = ''] = parts
  // JDBC has its login among the parameters, and knows no fragment.
  checkPassword(authority, path, jdbc ? '' : query)
  const parameters = jdbc
    ? new Parameters(new URLSearchParams(query.replace(/(?<=^|&)ssl=?(?=&|$)/, 'ssl=true')))
    : new Parameters(new URLSearchParams(withoutFragment(query)))

  const database = decode(withoutFragment(path).replace(/^\//, '')) || undefined
  const named = overlay(readAuthority(authority), { database }, readParameters(parameters))
  const connection = jdbc ? {} : parameters.takeServerSettings()
  return { settings: overlay(named, { connection }), passedOver: parameters.untaken }
}
