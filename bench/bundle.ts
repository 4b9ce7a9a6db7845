import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'

/** The bytes of all that these modules export, bundled for a browser, minified and gzipped. */
export function bundleSize(modules: readonly string[]): number {
  const { outputFiles } = buildSync({
    stdin: {
      contents: modules.map(name => `export * from '${name}'`).join('\n'),
      resolveDir: import.meta.dirname,
    },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  })
  return gzipSync(outputFiles[0]?.contents ?? '', { level: 9 }).length
}
