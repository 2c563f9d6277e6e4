import type { Matrix } from '../../matrix/matrix.ts';
import type { Source } from '../source.ts';
import { filledMatrix } from '../table.ts';
import type { Dtype } from './dtype.ts';
import { readNpyHeader } from './header.ts';

/** Elements in one read: few enough to stay in the cache if they must be converted, else as many as a Buffer holds. */
const CONVERTED_RUN = 2 ** 18;
const DIRECT_RUN = 2 ** 27;

function swapBytes(bytes: Buffer, size: number): void {
  if (size === 2) bytes.swap16();
  else if (size === 4) bytes.swap32();
  else bytes.swap64();
}

/**
 * Each run is read into the place where its doubles will lie, while the run before it is converted. That way a file
 * thread takes a share of the page faults, which cost more than the conversion.
 */
async function readElements(source: Source, { bytes, swapped, widen }: Dtype, data: Float64Array): Promise<void> {
  const run = widen || swapped ? CONVERTED_RUN : DIRECT_RUN;
  const raw = new ArrayBuffer(widen ? bytes * Math.min(run, data.length) : 0);
  const readRun = async (at: number): Promise<Buffer> => {
    const into = Buffer.from(data.buffer, data.byteOffset + 8 * at, bytes * Math.min(run, data.length - at));
    if ((await source.read(into)) < into.length) throw source.error('the file is truncated: it ends inside its data');
    return into;
  };
  let next: Promise<Buffer> | undefined;
  for (let at = 0; at < data.length; at += run) {
    const stored = await (next ?? readRun(at));
    if (at + run < data.length) next = readRun(at + run);
    if (swapped) swapBytes(stored, bytes);
    widen?.(data.subarray(at, at + run), () => Buffer.from(raw).fill(stored, 0, stored.length).buffer);
  }
}

/** Reads NumPy's .npy. A vector becomes a column, and a scalar a 1×1 matrix. */
export async function readNpy(source: Source): Promise<Matrix> {
  const { dtype, fortranOrder, rows, cols } = await readNpyHeader(source);
  const claimed = rows * cols * dtype.bytes;
  const { remaining } = source;
  if (remaining !== claimed && remaining !== Infinity) {
    const fault = remaining < claimed ? 'is truncated' : 'is damaged, or holds more than one array';
    throw source.error(
      `the file ${fault}: its header claims ${rows}×${cols} values in ${claimed} bytes, but ${remaining} bytes follow`,
    );
  }
  source.checkSize(rows, cols);
  const fill = (data: Float64Array): Promise<void> => readElements(source, dtype, data);
  // As in NumPy, an array in Fortran order stays so in memory.
  return fortranOrder ? (await filledMatrix(cols, rows, fill)).transpose() : filledMatrix(rows, cols, fill);
}
