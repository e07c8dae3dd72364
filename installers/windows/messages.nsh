; All that the set-up program says, in English and in Russian.

!macro Message name english russian
    LangString ${name} ${LANG_ENGLISH} "${english}"
    LangString ${name} ${LANG_RUSSIAN} "${russian}"
!macroend

!insertmacro Message Code "en" "ru"
!insertmacro Message Welcome \
    "Raskroy lays out pattern pieces on cloth or leather, and writes the cutter's file.$\n$\nThis adds it to Inkscape and FreeCAD, for you alone. It needs no internet and no administrator, and takes a few minutes.$\n$\nClose Inkscape and FreeCAD first." \
    "Raskroy раскладывает лекала на ткани или коже и записывает файл для режущего плоттера.$\n$\nОн будет добавлен в Inkscape и FreeCAD только для вас. Интернет и права администратора не нужны. Установка займёт несколько минут.$\n$\nСначала закройте Inkscape и FreeCAD."
!insertmacro Message Ready \
    "Open Raskroy from the Start menu, or drop a pattern on its icon on the desktop. In Inkscape, choose Extensions > Raskroy > Nest. In FreeCAD, choose the Raskroy workbench.$\n$\nIf you install either of them later, start it once, and then choose Start > Raskroy > Add to Inkscape and FreeCAD." \
    "Откройте Raskroy из меню «Пуск» или перетащите выкройку на его значок на рабочем столе. В Inkscape выберите Расширения > Raskroy > Разложить. Во FreeCAD выберите верстак Raskroy.$\n$\nЕсли вы установите их позже, запустите программу один раз и выберите Пуск > Raskroy > Добавить в Inkscape и FreeCAD."
!insertmacro Message ShowExample "Show the example marker" "Показать пример раскладки"
!insertmacro Message TooOld "Raskroy needs 64-bit Windows 10 or later." "Для Raskroy нужна 64-разрядная Windows 10 или новее."
!insertmacro Message NotOurs \
    "$INSTDIR\engine is not Raskroy's own folder. Move it away, or install somewhere else." \
    "Папка $INSTDIR\engine создана не Raskroy. Переместите её или выберите другое место."
!insertmacro Message InUse \
    "Raskroy is running. Close its window, Inkscape and FreeCAD, and try again." \
    "Raskroy сейчас работает. Закройте его окно, Inkscape и FreeCAD и повторите."
!insertmacro Message Copying "Step 1 of 3: copying the files." "Шаг 1 из 3: копирование файлов."
!insertmacro Message NotCopied \
    "The files could not be copied to $INSTDIR. Check that the disk has room, and try again." \
    "Не удалось скопировать файлы в $INSTDIR. Проверьте, есть ли место на диске, и повторите."
!insertmacro Message Compiling \
    "Step 2 of 3: preparing the search for this computer. This takes a minute or two." \
    "Шаг 2 из 3: подготовка поиска для этого компьютера. Это займёт минуту или две."
!insertmacro Message Proving "Step 3 of 3: nesting the example, a dog boot." "Шаг 3 из 3: раскладка примера, ботинка для собаки."
!insertmacro Message Failed \
    "Raskroy is not ready. The cause is in the list, and in $INSTDIR\set-up.log." \
    "Raskroy не готов к работе. Причина указана в списке и в файле $INSTDIR\set-up.log."
!insertmacro Message Done "Raskroy is ready." "Raskroy готов к работе."
!insertmacro Message Terminal "Raskroy in a terminal" "Raskroy в командной строке"
!insertmacro Message AddToHosts "Add to Inkscape and FreeCAD" "Добавить в Inkscape и FreeCAD"
!insertmacro Message Licences "Licences" "Лицензии"
!insertmacro Message StaysInHost \
    "Raskroy's menu may remain in Inkscape or FreeCAD. To remove it there, install again and then uninstall." \
    "Меню Raskroy могло остаться в Inkscape или FreeCAD. Чтобы убрать его, установите Raskroy заново и снова удалите."
!insertmacro Message Removed \
    "Raskroy is removed. Your drawings and machine profiles remain." \
    "Raskroy удалён. Ваши чертежи и профили станков остались."
