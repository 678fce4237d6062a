package sluice.engine.plugin;

import java.net.URL;
import java.net.URLClassLoader;
import sluice.api.OutputTag;

/**
 * Loads one jar. It sees the JDK and the API and nothing else of the server, so it can bring its
 * own version of any library.
 */
final class JarLoader extends URLClassLoader {
  private static final String API = OutputTag.class.getPackageName() + ".";

  JarLoader(String name, URL jar) {
    super(name, new URL[] {jar}, ClassLoader.getPlatformClassLoader());
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    return name.startsWith(API)
        ? OutputTag.class.getClassLoader().loadClass(name)
        : super.loadClass(name, resolve);
  }
}
