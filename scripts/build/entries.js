// The entries of the package, and where each of their forms lies in dist.
import { posix } from 'node:path'

/** The entries that package.json exports. */
export function entriesOf(manifest) {
  return Object.entries(manifest.exports)
    .filter(([, target]) => target.default)
    .map(([subpath, { default: module }]) => ({
      subpath,
      module,
      commonJsTypes: module.replace(/\.js$/, '.d.cts'),
    }))
}

export function commonJsPath(module) {
  return module.replace('./dist/', './dist/commonjs/')
}

/** How the file `from` names the file `to` in an import. */
export function specifierOf(to, from) {
  const relative = posix.relative(posix.dirname(from), to)
  return relative.startsWith('../') ? relative : `./${relative}`
}
