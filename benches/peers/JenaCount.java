/**
 * Prints the number of triples that Apache Jena reads from a file.
 *
 * <p>It calls Jena by reflection, so that a compiler older than Jena's class files can build it.
 */
public class JenaCount {
  public static void main(String[] arguments) throws ReflectiveOperationException {
    // Java's limits on entities refuse an ordinary large ontology.
    for (String limit : new String[] {"entityExpansion", "totalEntitySize", "maxGeneralEntitySize"}) {
      System.setProperty("jdk.xml." + limit + "Limit", "0");
    }
    String riot = "org.apache.jena.riot.";
    Object counter = Class.forName(riot + "system.StreamRDFLib").getMethod("count").invoke(null);
    Class<?> sink = Class.forName(riot + "system.StreamRDF");
    Class.forName(riot + "RDFDataMgr")
        .getMethod("parse", sink, String.class)
        .invoke(null, counter, arguments[0]);
    System.out.println(Class.forName(riot + "lang.StreamRDFCounting").getMethod("count").invoke(counter));
  }
}
