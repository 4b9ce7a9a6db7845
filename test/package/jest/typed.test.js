// ts-jest compiles generic.ts with its own defaults: node10, and no strict.
const { byBase, Note } = require('./generic')

test('a module in TypeScript builds its query', () => {
  expect(byBase(Note, 7).render().params).toEqual([7])
})
