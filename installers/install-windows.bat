@echo off
rem Double-click to install Raskroy from this download. It needs the internet, but no Python.
rem Its messages are in UTF-8.
chcp 65001 >nul
setlocal
if not exist "%~dp0install.py" goto packed

rem A bare "python" may be only the Microsoft Store's placeholder, so each candidate is tried out.
set "RASKROY_PYTHON="
for %%P in ("py -3" "python" "python3") do if not defined RASKROY_PYTHON call :try %%P
if not defined RASKROY_PYTHON goto fetch
%RASKROY_PYTHON% "%~dp0install.py" %*
rem Status 3 means that this Python does not suit Raskroy.
if not "%errorlevel%"=="3" goto finish

:fetch
for /f "usebackq tokens=1,2 delims==" %%A in ("%~dp0windows\runtime.txt") do set "RUNTIME_%%A=%%B"
set "RUNTIME=%LOCALAPPDATA%\raskroy\python-%RUNTIME_version%"
if exist "%RUNTIME%\made-by-raskroy" goto install
echo Fetching Python %RUNTIME_version%, for Raskroy's own use.
echo Загружается Python %RUNTIME_version%, только для Raskroy.
rem Windows has its own curl, certutil and tar. Another program's tar may not read a zip.
set "PATH=%SystemRoot%\System32;%PATH%"
if not exist "%RUNTIME%" mkdir "%RUNTIME%"
rem These programs may garble a folder named in Cyrillic, so they are given no path.
pushd "%RUNTIME%"
if errorlevel 1 goto unfetched
call curl --fail --location --output python.zip "%RUNTIME_url%"
if errorlevel 1 goto unfetched
call certutil -hashfile python.zip SHA256 >hash.txt
set "RUNTIME_PROVEN="
for /f %%H in (hash.txt) do if /i "%%H"=="%RUNTIME_sha256%" set "RUNTIME_PROVEN=yes"
if not defined RUNTIME_PROVEN goto damaged
call tar -xf python.zip
if errorlevel 1 goto damaged
del python.zip hash.txt
echo.>made-by-raskroy
popd

:install
"%RUNTIME%\python.exe" -E "%~dp0install.py" %*
set "RASKROY_STATUS=%errorlevel%"
rem Uninstalling takes this mark away, as Python cannot delete itself.
if not exist "%RUNTIME%\made-by-raskroy" rmdir /s /q "%RUNTIME%"
goto end

:try
%~1 -c "import sys; sys.exit(sys.version_info < (3, 11))" >nul 2>nul
if "%errorlevel%"=="0" set "RASKROY_PYTHON=%~1"
exit /b

:packed
echo Unpack the whole archive first, then start this file from the unpacked folder.
echo Сначала распакуйте весь архив, затем запустите этот файл из распакованной папки.
goto refuse

:unfetched
echo Python could not be fetched. Check the internet connection, or use Raskroy's set-up program.
echo Не удалось загрузить Python. Проверьте подключение к интернету или возьмите установщик Raskroy.
goto refuse

:damaged
del python.zip hash.txt
echo The download is not the Python that Raskroy expects, so it was deleted. Try again later.
echo Загружен не тот Python, который нужен Raskroy, поэтому файл удалён. Повторите позже.

:refuse
set "RASKROY_STATUS=2"
goto end

:finish
set "RASKROY_STATUS=%errorlevel%"

:end
pause
exit /b %RASKROY_STATUS%
