@echo off
rem Starts motionqi on Windows. Settings: JAVA_HOME and JAVA_OPTS (see docs\install.md).
setlocal
set "MOTIONQI_JAVA=java.exe"
if defined JAVA_HOME set "MOTIONQI_JAVA=%JAVA_HOME%\bin\java.exe"
"%MOTIONQI_JAVA%" -version >nul 2>&1
if errorlevel 1 (
  echo motionqi: Java was not found. Install Java 17 or later, or set JAVA_HOME. 1>&2
  exit /b 69
)
"%MOTIONQI_JAVA%" -XX:+UseSerialGC -XX:MaxRAMPercentage=75 -XX:-UsePerfData ^
  -Djava.awt.headless=true -Dfile.encoding=UTF-8 -Dorg.bytedeco.javacpp.maxphysicalbytes=0 ^
  --enable-native-access=ALL-UNNAMED -Dsun.misc.unsafe.memory.access=allow ^
  %JAVA_OPTS% -cp "%~dp0..\lib\*" org.motionqi.cli.Main %*
exit /b %errorlevel%
