// Chooses how threads share a product whose operands are all in the heap. No choice changes its bits.
import { type BlockJob, blockJob } from '../../pool/block-job.ts';
import { configuredThreads } from '../../pool/thread-count.ts';
import { isWorthSharing, type Product } from './product.ts';
import { multiplyByRegions } from './regions.ts';
import { multiplyAlone } from './slab.ts';
import { multiplySlabwise, suitsSlabwise } from './slabwise.ts';

function nothing(): void {}

/** Runs the product. This thread calls `meanwhile` once, while others start on it if it is large enough. */
export function multiplyInHeap(product: Product, meanwhile?: () => void): void {
  const { single, rows, cols, inner, depth } = product;
  const threads = isWorthSharing(single, rows, cols, inner) ? configuredThreads() : 1;
  if (threads > 1 && suitsSlabwise(rows, cols, inner / depth, threads)) {
    multiplySlabwise(product, meanwhile ?? nothing);
  } else if (threads > 1) {
    multiplyByRegions(product, threads, meanwhile);
  } else {
    meanwhile?.();
    multiplyAlone(product);
  }
}

const wholeJob: BlockJob<Product> = blockJob('gemm', (_, product) => multiplyInHeap(product));

/** Runs the product on workers alone. One of them leads it, so that it does not wait for this thread between slabs. */
export function multiplyInHeapAsync(product: Product): Promise<void> {
  return wholeJob.runAsync(1, product);
}
