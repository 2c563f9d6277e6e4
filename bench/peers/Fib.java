import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.RecursiveTask;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The JDK's ForkJoinPool as a contestant, for fib alone. It speaks the protocol of src/cli/measure/protocol.ts. */
public final class Fib extends RecursiveTask<Integer> {
  /** The JVM needs longer than V8 to reach its best compiler and its full heap. */
  private static final double WARM_FACTOR = 10;

  private final int n;

  Fib(int n) {
    this.n = n;
  }

  @Override
  protected Integer compute() {
    if (n < 2) return n;
    Fib left = new Fib(n - 1);
    left.fork();
    return new Fib(n - 2).compute() + left.join();
  }

  private static int field(String request, String name) {
    Matcher matcher = Pattern.compile("\"" + name + "\":(\\d+)").matcher(request);
    if (!matcher.find()) throw new IllegalArgumentException("the request has no " + name);
    return Integer.parseInt(matcher.group(1));
  }

  private static List<Double> sample(ForkJoinPool pool, int n, double ms) {
    long expected = Math.round(Math.pow((1 + Math.sqrt(5)) / 2, n) / Math.sqrt(5));
    List<Double> samples = new ArrayList<>();
    long end = System.nanoTime() + (long) (ms * 1e6);
    do {
      long start = System.nanoTime();
      int result = pool.invoke(new Fib(n));
      samples.add((System.nanoTime() - start) / 1e6);
      if (result != expected) throw new IllegalStateException("wrong result");
    } while (System.nanoTime() < end);
    return samples;
  }

  public static void main(String[] args) throws Exception {
    ForkJoinPool pool = new ForkJoinPool(Integer.parseInt(args[0]));
    System.out.println("{\"version\":\"JDK " + System.getProperty("java.version") + "\"}");
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
    int n = 0;
    for (String request; (request = input.readLine()) != null; ) {
      List<Double> samples = List.of();
      if (request.contains("\"prepare\"")) {
        n = field(request, "n");
        samples = sample(pool, n, WARM_FACTOR * field(request, "ms")).subList(0, 1);
      } else if (request.contains("\"time\"")) {
        samples = sample(pool, n, field(request, "ms"));
      }
      // Lets the workers park.
      Thread.sleep(10);
      System.out.println("{\"samples\":" + samples + "}");
    }
  }
}
