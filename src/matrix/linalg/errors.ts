/** Why a well-formed, finite matrix has no answer. */
export type LinAlgErrorCode = 'SINGULAR' | 'NOT_POSITIVE_DEFINITE';

/** A RangeError that a program can tell from a mistake in its call, by `code`, and so fall back on another method. */
export function linAlgError(code: LinAlgErrorCode, message: string): RangeError {
  return Object.assign(new RangeError(message), { code: `FORKBLAS_${code}` });
}

export function singularError(routine: string): RangeError {
  return linAlgError(
    'SINGULAR',
    `${routine}: a is singular to working precision. Use lstsq for a least-squares solution, or pinv for a pseudo-inverse`,
  );
}
