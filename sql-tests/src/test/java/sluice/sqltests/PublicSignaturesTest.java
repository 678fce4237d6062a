package sluice.sqltests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.GenericDeclaration;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * What users could write against a release still compiles and links. Each release has a list of
 * facts about its public packages, one to a line. A line that starts with {@code abstract} is a
 * duty of users' subclasses, so a released type may gain none; every other line must stay true.
 */
class PublicSignaturesTest {
  private static final Path LISTS = Path.of("src/test/signatures");
  private static final Set<String> PUBLIC =
      Set.of("sluice.api", "sluice.api.testing", "sluice.jdbc");
  private static final String DUTY = "abstract ";

  @Test
  void releasedSignaturesStay() throws IOException {
    SortedSet<String> facts = facts();
    String version = System.getProperty("writeSignatures");
    if (version != null) {
      Files.write(
          Files.createDirectories(LISTS).resolve(version + ".txt"),
          facts,
          StandardOpenOption.CREATE_NEW);
    }
    try (Stream<Path> files = Files.list(LISTS)) {
      List<Path> lists = files.toList();
      assertFalse(lists.isEmpty(), "no release has a list");
      for (Path list : lists) {
        assertEquals(
            List.of(), breaks(Set.copyOf(Files.readAllLines(list)), facts), list.toString());
      }
    }
  }

  private static List<String> breaks(Set<String> released, Set<String> current) {
    Stream<String> gone =
        released.stream().filter(fact -> !fact.startsWith(DUTY) && !current.contains(fact));
    Stream<String> duties =
        current.stream()
            .filter(fact -> fact.startsWith(DUTY) && !released.contains(fact))
            .filter(fact -> released.contains("extensible " + fact.split(" ")[1]));
    return Stream.concat(gone.map(fact -> "gone: " + fact), duties.map(fact -> "new: " + fact))
        .sorted()
        .toList();
  }

  private static SortedSet<String> facts() {
    SortedSet<String> facts = new TreeSet<>();
    for (JavaClass each : new ClassFileImporter().importPackages("sluice.api", "sluice.jdbc")) {
      if (PUBLIC.contains(each.getPackageName())
          && !each.getSimpleName().matches(".*Test|package-info")
          && isVisible(each.reflect())) {
        describe(each.reflect(), facts);
      }
    }
    return facts;
  }

  private static void describe(Class<?> type, Set<String> facts) {
    String name = type.getName();
    facts.add((type.isInterface() ? "interface " : "class ") + name + variables(type));
    boolean extensible = !Modifier.isFinal(type.getModifiers()) && !type.isSealed();
    if (extensible) {
      facts.add("extensible " + name);
    }
    if (!Modifier.isAbstract(type.getModifiers())) {
      facts.add("concrete " + name);
    }
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      describe(constructor, name + " " + signature(constructor, "new"), facts);
    }
    Set<String> overridden = new HashSet<>();
    // A member counts wherever it is declared, so it may move up to a supertype.
    for (Class<?> level : lineage(type).toList()) {
      Stream.concat(
              Stream.ofNullable(level.getGenericSuperclass()),
              Stream.of(level.getGenericInterfaces()))
          .filter(parent -> parent != Object.class)
          .forEach(parent -> facts.add("subtype " + name + " " + parent.getTypeName()));
      for (Field field : level.getDeclaredFields()) {
        String member = name + " " + field.getGenericType().getTypeName() + " " + field.getName();
        describe(field, member, facts);
        if (isVisible(field) && !Modifier.isFinal(field.getModifiers())) {
          facts.add("assignable " + member);
        }
      }
      for (Method method : level.getDeclaredMethods()) {
        if (!isVisible(method)
            || !overridden.add(method.getName() + List.of(method.getParameterTypes()))) {
          continue;
        }
        String member =
            name
                + " "
                + signature(
                    method, method.getGenericReturnType().getTypeName() + " " + method.getName());
        describe(method, member, facts);
        if (extensible && (method.getModifiers() & (Modifier.FINAL | Modifier.STATIC)) == 0) {
          facts.add("overridable " + member);
        }
        if (Modifier.isAbstract(method.getModifiers())) {
          facts.add(DUTY + member);
        }
      }
    }
  }

  private static void describe(Member member, String text, Set<String> facts) {
    if (isVisible(member)) {
      int kept = Modifier.PUBLIC | Modifier.PROTECTED | Modifier.STATIC;
      facts.add(Modifier.toString(member.getModifiers() & kept) + " " + text);
    }
  }

  /** A type and its supertypes in Sluice, each before those that it extends. */
  private static Stream<Class<?>> lineage(Class<?> type) {
    return Stream.concat(
        Stream.of(type),
        Stream.concat(
                Stream.<Class<?>>ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
            .filter(parent -> parent.getName().startsWith("sluice."))
            .flatMap(PublicSignaturesTest::lineage));
  }

  private static String signature(Executable member, String name) {
    Type[] thrown = member.getGenericExceptionTypes();
    return name
        + variables(member)
        + "("
        + names(member.getGenericParameterTypes())
        + (member.isVarArgs() ? "...)" : ")")
        + (thrown.length == 0 ? "" : " throws " + names(thrown));
  }

  private static String variables(GenericDeclaration declaration) {
    return declaration.getTypeParameters().length == 0
        ? ""
        : Stream.of(declaration.getTypeParameters())
            .map(
                variable ->
                    variable
                        + (" extends " + names(variable.getBounds()))
                            .replace(" extends java.lang.Object", ""))
            .collect(Collectors.joining(", ", "<", ">"));
  }

  private static String names(Type[] types) {
    return Stream.of(types).map(Type::getTypeName).collect(Collectors.joining(", "));
  }

  private static boolean isVisible(Class<?> type) {
    return isVisible(type.getModifiers())
        && (type.getEnclosingClass() == null || isVisible(type.getEnclosingClass()));
  }

  private static boolean isVisible(Member member) {
    return isVisible(member.getModifiers()) && !member.isSynthetic();
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }
}
