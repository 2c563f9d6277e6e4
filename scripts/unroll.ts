// AssemblyScript has no macros, and a function cannot update its caller's vectors. So that an unrolled loop is written
// only once, the build turns `for (const x of [a, b]) body` into `{ const x = a; body } { const x = b; body }`.
// Each x is then a compile-time constant. A `break` in the body belongs to the enclosing loop.
import {
  ArrayLiteralExpression,
  ForOfStatement,
  Node,
  type Parser,
  type Statement,
  VariableStatement,
} from 'assemblyscript';

function unrolled({ variable, iterable, body, range }: ForOfStatement): Statement {
  if (!(variable instanceof VariableStatement && iterable instanceof ArrayLiteralExpression)) {
    throw new Error(`${range.source.normalizedPath}: for…of must declare a constant, and run over an array literal`);
  }
  const [{ name, flags, type }] = variable.declarations;
  const copies = iterable.elementExpressions.map((value) => {
    const constant = Node.createVariableDeclaration(name, null, flags, type, value, range);
    return Node.createBlockStatement([Node.createVariableStatement(null, [constant], range), body], range);
  });
  return Node.createBlockStatement(copies, range);
}

function unrollWithin(parent: object): void {
  for (const [key, child] of Object.entries(parent)) {
    if (!(child instanceof Node || Array.isArray(child))) continue;
    unrollWithin(child);
    if (child instanceof ForOfStatement) Reflect.set(parent, key, unrolled(child));
  }
}

/** The `afterParse` hook of an asc transform. */
export function unrollLoops(parser: Parser): void {
  for (const source of parser.sources) if (!source.isLibrary) unrollWithin(source.statements);
}
