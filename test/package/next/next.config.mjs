// PGlite reads its WebAssembly from beside its own code, so it cannot be bundled.
export default { serverExternalPackages: ['@electric-sql/pglite'] }
