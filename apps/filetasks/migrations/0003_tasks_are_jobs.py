from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("filetasks", "0002_file_links")]

    operations = [migrations.RenameField("filetask", "error_message", "error")]
